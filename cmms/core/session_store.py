"""Django's sessions in the database, read without building a queryset for each request."""

from typing import Any

from django.contrib.sessions.backends import db
from django.db import connection
from django.utils import timezone

from cmms.core.batches import plain_values


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        live = "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s"
        found = plain_values(live, self.session_key, connection.ops.adapt_datetimefield_value(timezone.now()))
        # Django forgets the key of a session that has ended, so that it is never used again.
        return self.decode(found[0]) if found else super().load()
