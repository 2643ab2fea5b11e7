import re
import threading
from datetime import datetime, timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import EmailMessage
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils.translation import get_language

from cmms.core import audit
from cmms.core.forms.passwords import sender
from cmms.core.models import User
from cmms.core.security.passwords import give_link
from cmms.core.services.users import users
from tests import plant

SITE = "https://cmms.example.com"
NEW = "a quite different one"
LINK = re.compile(r"[\w:/.]*/password/choose/[\w/-]+")


def change(user, **fields):
    user.refresh_from_db()
    vars(user).update(fields)
    return users.save(user, by=None)


@pytest.fixture
def ana(db, settings):
    settings.SENDS_MAIL, settings.SITE_URL = True, SITE
    return change(plant.add_user("technician", username="ana"), email="ana@example.com")


def ask(client, email="ana@example.com", **headers):
    answer = client.post("/password/forgotten/", {"email": email}, headers=headers)
    sender.submit(int).result()
    return answer


def choose(link, password=NEW):
    client = Client()
    opened = client.get(link.removeprefix(SITE))
    if opened.status_code != 302:
        return opened
    return client.post(opened.url, {"new_password1": password, "new_password2": password})


def signs_in(password):
    return Client().post("/sign-in/", {"username": "ana", "password": password}).status_code == 302


def test_a_mailed_link_sets_a_password_once_and_ends_the_old_sessions(ana, pages_as, mailoutbox):
    session = pages_as(ana)
    ask(Client(), "ANA@example.com")
    [mail] = mailoutbox
    link = LINK.search(mail.body)[0]

    assert mail.to == ["ana@example.com"]
    assert choose(link).url == "/password/chosen/"
    assert choose(link, "yet another one").status_code == 404
    assert (signs_in(NEW), signs_in(plant.PASSWORD)) == (True, False)
    assert session.get("/equipment/").status_code == 302
    assert audit.history_of(ana)[0].reason == "New password"


def test_the_link_ignores_the_host_that_the_request_names(ana, client, mailoutbox):
    ask(client, Host="localhost:81")

    assert LINK.search(mailoutbox[0].body)[0].startswith(f"{SITE}/password/")


@pytest.mark.parametrize(("missing", "value"), [("SITE_URL", ""), ("SENDS_MAIL", False)])
def test_a_site_that_cannot_mail_a_link_points_to_the_administrator(ana, client, settings, mailoutbox, missing, value):
    setattr(settings, missing, value)

    assert "Ask an administrator" in ask(client).text
    assert not mailoutbox


def test_the_mail_is_in_the_users_language_and_not_the_askers(ana, client, monkeypatch):
    change(ana, language="ro")
    languages = []
    monkeypatch.setattr(EmailMessage, "send", lambda mail: languages.append(get_language()))

    ask(client, **{"Accept-Language": "en"})

    assert languages == ["ro"]


@pytest.mark.parametrize("state", [{"email": "other@example.com"}, {"is_active": False}, {"password": "!none"}])
def test_the_answer_does_not_tell_who_has_an_account(ana, client, mailoutbox, state):
    known = ask(client)
    change(ana, **state)
    unknown = ask(client)

    assert (known.status_code, known.url) == (unknown.status_code, unknown.url)
    assert len(mailoutbox) == 1


def test_the_answer_does_not_wait_for_the_mail_server(ana, client, monkeypatch):
    answered, sent_after = threading.Event(), []
    monkeypatch.setattr(EmailMessage, "send", lambda mail: sent_after.append(answered.wait(5)))

    client.post("/password/forgotten/", {"email": ana.email})
    answered.set()
    sender.submit(int).result()

    assert sent_after == [True]


@pytest.mark.parametrize("email", ["ana@example.com", "nobody@example.com"])
def test_a_mailbox_cannot_be_flooded(ana, client, email):
    spellings = [email, email.upper(), email.title(), email]

    assert [ask(client, spelling).status_code for spelling in spellings] == [302, 302, 302, 429]


def test_one_address_cannot_ask_for_many_mailboxes(ana, client):
    assert [ask(client, f"u{n}@example.com").status_code for n in range(21)] == [302] * 20 + [429]


@pytest.mark.parametrize("state", [{"is_active": False}, {"email": "new@example.com"}])
def test_a_link_dies_with_a_change_to_its_user(ana, state):
    link = give_link(ana, by=None)
    change(ana, **state)

    assert choose(link).status_code == 404


@pytest.mark.parametrize(("hours", "status"), [(3.9, 302), (4.1, 404)])
def test_a_link_lasts_four_hours(ana, monkeypatch, hours, status):
    link = give_link(ana, by=None)
    later = datetime.now() + timedelta(hours=hours)  # noqa: DTZ005  Django's tokens keep local time.
    monkeypatch.setattr(default_token_generator, "_now", lambda: later)

    assert choose(link).status_code == status


def test_a_weak_password_is_refused_and_the_link_stays(ana):
    link = give_link(ana, by=None)

    assert choose(link, "12345678").context["form"].errors
    assert choose(link).status_code == 302


def test_guessing_at_links_is_stopped(ana, client):
    guesses = [f"/password/choose/{uid}/1-x/" for uid in ("MQ", "_", "AA", "OTk5" * 20) * 8]

    assert [client.get(guess).status_code for guess in guesses] == [404] * 30 + [429] * 2


def test_a_new_password_lifts_the_lockout(ana, settings):
    settings.AXES_FAILURE_LIMIT = 1
    signs_in("wrong")
    assert not signs_in(plant.PASSWORD)

    choose(give_link(ana, by=None))

    assert signs_in(NEW)


def test_an_administrator_gives_a_link_and_the_history_says_so(ana, pages, admin):
    change(ana, password="!none")
    url = f"/users/{ana.pk}/password-link/"
    assert url in pages.get(ana.get_absolute_url()).text

    made = pages.post(url)

    latest = audit.history_of(ana)[0]
    assert (latest.by, latest.reason) == (admin, "Password link made")
    assert "no-store" in made["Cache-Control"]
    choose(LINK.search(made.text)[0])
    assert signs_in(NEW)


def test_the_command_gives_a_link_to_an_active_user(ana, capsys):
    call_command("password", "Ana")
    choose(LINK.search(capsys.readouterr().out)[0])

    assert User.objects.get().check_password(NEW)
    change(ana, is_active=False)
    for name, message in [("ana", "inactive"), ("ion", "no user")]:
        with pytest.raises(CommandError, match=message):
            call_command("password", name)
