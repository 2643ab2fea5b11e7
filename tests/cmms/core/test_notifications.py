import os
import smtplib
import subprocess
import sys
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.core import mail, tasks
from cmms.core.access import EVERYONE, PLANNERS
from cmms.core.models import Notification, User
from cmms.core.services.notifications import notify, notify_all, users_with
from tests import plant

pytestmark = pytest.mark.django_db


@pytest.fixture
def reader(settings):
    """A technician who gets mail."""
    settings.SENDS_MAIL, settings.SITE_URL = True, "https://cmms.example.com"
    return add_reader("technician")


def add_reader(name):
    User.objects.filter(pk=plant.add_user("technician", username=name).pk).update(email=f"{name}@example.com")
    return User.objects.get(username=name)


def told():
    return sorted(Notification.objects.values_list("user__username", flat=True))


def let_retries_fall_due():
    Notification.objects.exclude(mail_due_at=None).update(mail_due_at=timezone.now())


def test_only_active_others_who_see_the_record_are_told_and_only_once(admin):
    north, south = plant.add_location("N"), plant.add_location("S")
    machine = plant.add_machine(location=plant.add_location("N1", north))
    near, far = plant.add_user("planner", north, username="near"), plant.add_user("planner", south, username="far")
    gone = plant.add_user("manager")
    gone.is_active = False

    notify([admin, near, near, far, gone, None, plant.add_user("viewer")], "Down", machine, by=admin)

    assert told() == ["near", "viewer"]


def test_a_role_that_may_not_open_the_kind_is_not_told(admin):
    planner = plant.add_user("planner")
    plant.add_user("viewer")

    notify(users_with(PLANNERS), "New user", planner)

    assert (set(users_with(PLANNERS)), told()) == ({admin, planner}, ["admin"])


def test_queries_grow_with_neither_users_nor_records():
    north = plant.add_location("N")

    def queries_with(numbers):
        machines = [plant.add_machine(f"M{n}", location=north) for n in numbers]
        for n in numbers:
            plant.add_user("planner", *[north][: n % 2], username=f"u{n}")
        users = users_with(EVERYONE)
        with CaptureQueriesContext(connection) as queries:
            notify_all((users, "Due", machine) for machine in machines)
        return len(queries)

    assert queries_with(range(2)) == queries_with(range(2, 10))
    assert Notification.objects.count() == 2 * 2 + 8 * 10


def test_a_change_that_rolls_back_tells_nobody(reader, pump, mailoutbox, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True), transaction.atomic():
        notify([reader], "Down", pump)
        transaction.set_rollback(True)

    assert (told(), mailoutbox) == ([], [])


def test_mail_follows_the_commit_and_keeps_text_as_text(reader, pump, mailoutbox, django_capture_on_commit_callbacks):
    text = "Țeavă <b>&</b> =?utf-8?q?x?=\r\nBcc: other@example.com"
    with django_capture_on_commit_callbacks(execute=True):
        notify([reader], text, pump)
        assert mailoutbox == []
    tasks.mail_notifications()

    (sent,) = mailoutbox
    message = message_from_bytes(sent.message().as_bytes(), policy=policy.default)
    assert (sent.recipients(), message["Bcc"]) == (["technician@example.com"], None)
    assert message["Subject"].strip() == "Țeavă <b>&</b> = ?utf-8?q?x?= Bcc: other@example.com"
    assert message.get_content_type() == "text/plain"
    assert sent.body.startswith(f"{text}\n\nhttps://cmms.example.com/equipment/{pump.pk}/")


def fail_with(monkeypatch, error, address=None):
    send = EmailBackend.send_messages

    def refuse(backend, messages):
        if address in (None, *messages[0].to):
            raise error
        return send(backend, messages)

    monkeypatch.setattr(EmailBackend, "send_messages", refuse)


def test_the_sweep_sends_what_an_outage_held_back(reader, pump, mailoutbox, monkeypatch):
    notify([reader], "Down", pump)
    fail_with(monkeypatch, ConnectionRefusedError())
    tasks.mail_notifications()
    monkeypatch.undo()
    tasks.mail_notifications()
    assert mailoutbox == []

    for _ in range(2):
        let_retries_fall_due()
        tasks.mail_notifications()

    assert len(mailoutbox) == 1


def test_a_refused_address_holds_up_nobody_and_is_given_up(reader, pump, mailoutbox, monkeypatch):
    notify([reader, add_reader("other")], "Down", pump)
    fail_with(monkeypatch, smtplib.SMTPRecipientsRefused({}), reader.email)
    tasks.mail_notifications()
    assert [sent.to for sent in mailoutbox] == [["other@example.com"]]

    for _ in range(mail.MOST_ATTEMPTS + 2):
        let_retries_fall_due()
        tasks.mail_notifications()

    assert reader.notifications.values_list("mail_attempts", "mail_due_at").get() == (mail.MOST_ATTEMPTS, None)


def test_two_workers_send_each_mail_once(reader, pump, mailoutbox, monkeypatch):
    notify([reader, add_reader("other")], "Down", pump)

    def second_worker_starts(backend):
        monkeypatch.undo()
        tasks.mail_notifications()

    monkeypatch.setattr(EmailBackend, "open", second_worker_starts)
    tasks.mail_notifications()

    assert sorted(sent.to[0] for sent in mailoutbox) == ["other@example.com", "technician@example.com"]


def test_a_user_turns_mail_off_and_on(reader, pump, pages_as, api_as, mailoutbox):
    notify([reader], "Queued before", pump)
    assert "Turn mail on" in pages_as(reader).post("/notifications/mail/", follow=True).text
    notify(users_with(EVERYONE), "While off", pump)
    tasks.mail_notifications()

    assert api_as(reader).put("/api/v1/notifications/mail/", {"wanted": True}).status_code == 200
    notify(users_with(EVERYONE), "On again", pump)
    tasks.mail_notifications()

    assert [sent.subject for sent in mailoutbox] == ["On again"]
    assert len(told()) == 3


def test_the_bell_counts_until_they_are_read(pages, admin, pump):
    other = plant.add_user("planner")
    for text in ("<i>One</i>", "Two", "Three"):
        notify([admin, other], text, pump)

    with CaptureQueriesContext(connection) as queries:
        assert "3 unread" in pages.get("/search/").text
    assert sum("core_notification" in query["sql"] for query in queries) == 1
    assert "&lt;i&gt;One" in pages.get("/notifications/").text
    opened = pages.post(f"/notifications/{admin.notifications.first().pk}/read/", follow=True)
    assert (opened.request["PATH_INFO"], "2 unread" in opened.text) == (pump.get_absolute_url(), True)
    assert pages.post(f"/notifications/{other.notifications.first().pk}/read/").status_code == 404
    assert "0 unread" in pages.post("/notifications/read/", follow=True).text
    assert other.notifications.unread().count() == 3


def test_the_api_lists_and_marks_only_ones_own(api, admin, pump):
    other = plant.add_user("planner")
    for text in ("One", "Two"):
        notify([admin, other], text, pump)

    def unread():
        return [row["text"] for row in api.get("/api/v1/notifications/?unread=true").json()["results"]]

    assert api.post(f"/api/v1/notifications/{admin.notifications.get(text='One').pk}/read/").json()["read_at"]
    assert unread() == ["Two"]
    assert api.post(f"/api/v1/notifications/{other.notifications.first().pk}/read/").status_code == 404
    assert api.post("/api/v1/notifications/read-all/").status_code == 204
    assert (unread(), other.notifications.unread().count()) == ([], 2)


def test_old_notifications_are_tidied(admin, pump):
    for age in (89, 91):
        notify([admin], str(age), pump)
        Notification.objects.filter(text=age).update(created_at=timezone.now() - timedelta(days=age))

    tasks.tidy()

    assert Notification.objects.get().text == "89"


@pytest.mark.parametrize(
    ("url", "sender", "outcome"),
    [
        ("smtp+tls://a%40b:p%2Fw@mail.example.com", "c@example.com", "mail.example.com 587 a@b p/w True"),
        ("mail.example.com", "c@example.com", "CMMS_EMAIL_URL must be smtp://"),
        ("smtp://user:pass/word@mail.example.com", "c@example.com", "Percent-encode its password"),
        ("smtp://mail.example.com", "", "set CMMS_EMAIL_FROM"),
    ],
)
def test_the_mail_settings_are_read_or_refused(url, sender, outcome):
    names = "EMAIL_HOST, EMAIL_PORT, EMAIL_HOST_USER, EMAIL_HOST_PASSWORD, EMAIL_USE_TLS"
    command = [sys.executable, "-c", f"from cmms.settings import *; print({names})"]
    environment = os.environ | {"CMMS_EMAIL_URL": url, "CMMS_EMAIL_FROM": sender}

    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)

    assert outcome in (result.stdout + result.stderr).splitlines()[-1]
