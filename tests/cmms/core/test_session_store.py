from datetime import timedelta

import pytest
from django.contrib.sessions.backends import db
from django.utils import timezone

from cmms.core.session_store import SessionStore


@pytest.mark.django_db
@pytest.mark.parametrize(("seconds_left", "is_live"), [(30, True), (-1, False)])
def test_a_session_that_django_stored_is_read_until_it_ends(settings, seconds_left, is_live):
    settings.TIME_ZONE = "Europe/Bucharest"
    stored = db.SessionStore()
    stored["colour"] = "teal"
    stored.set_expiry(timezone.now() + timedelta(seconds=seconds_left))
    stored.save()

    session = SessionStore(stored.session_key)

    assert (session.get("colour"), session.session_key) == (("teal", stored.session_key) if is_live else (None, None))
