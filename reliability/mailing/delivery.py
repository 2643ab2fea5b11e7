"""Sends the reports that are due. Each stays due until the mail server has accepted it, or it is given up."""

import logging
from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from cmms.core import site
from cmms.core.mail import REFUSALS, as_subject
from cmms.core.models import Notification
from cmms.core.printing.pdf import render
from reliability.dashboard import snapshots
from reliability.dashboard.presentation import Presentation
from reliability.dashboard.sheet import is_advice
from reliability.mailing.recipients import Problem, problem_of, selection_of
from reliability.models import ReportMail

logger = logging.getLogger(__name__)

# Doubles after each attempt. The first is also how long a claim lasts.
FIRST_RETRY = timedelta(minutes=10)
MOST_ATTEMPTS = 8
BATCH = 50


@shared_task
def send_due() -> None:
    if not settings.SENDS_MAIL:
        return
    due = ReportMail.objects.filter(due_at__lte=timezone.now()).order_by("due_at")
    for mail in due.select_related("user", "asked_by", "location", "equipment_type")[:BATCH]:
        if _claim(mail) and _send(mail) == Problem.SERVER:
            return  # The others would each wait for it too. The next sweep takes them.


def _claim(mail: ReportMail) -> bool:
    """Schedule the next attempt before making this one, so that two workers never both send it."""
    unclaimed = ReportMail.objects.filter(pk=mail.pk, due_at=mail.due_at, attempts=mail.attempts)
    retry_at = timezone.now() + FIRST_RETRY * 2 ** min(mail.attempts, MOST_ATTEMPTS)
    mail.attempts += 1
    return bool(unclaimed.update(due_at=retry_at, attempts=mail.attempts, problem="", detail=""))


def _send(mail: ReportMail) -> Problem | None:
    if problem := problem_of(mail.user, mail.location):
        return _fail(mail, problem, is_final=True)
    try:
        with translation.override(mail.user.reading_language):
            message = _message(mail)
    except Exception:
        # One report that cannot be made must not hold up the others.
        logger.exception("The report for %s could not be made.", mail.user.username)
        return _fail(mail, Problem.UNPRINTED)
    try:
        message.send()
    except REFUSALS as error:
        return _fail(mail, Problem.REFUSED, str(error))
    except OSError as error:
        return _fail(mail, Problem.SERVER, str(error))
    ReportMail.objects.filter(pk=mail.pk).update(due_at=None, sent_at=timezone.now())
    return None


def _fail(mail: ReportMail, problem: Problem, detail: str = "", *, is_final: bool = False) -> Problem:
    logger.warning("The report was not mailed to %s: %s %s", mail.user.username, problem.value, detail)
    stored = ReportMail.objects.filter(pk=mail.pk)
    stored.update(problem=problem, detail=detail.replace("\0", "")[:300])
    if is_final or mail.attempts >= MOST_ATTEMPTS:
        stored.update(due_at=None)
        reader = mail.asked_by or mail.user
        with translation.override(reader.reading_language):
            text = _("The report could not be mailed to %(user)s. %(why)s") % {"user": mail.user, "why": problem.label}
        Notification.objects.create(user=reader, text=text, path=reverse("report-mail"))
    return problem


def _message(mail: ReportMail) -> EmailMessage:
    view, plant = selection_of(mail), site.current()
    shown = Presentation(view, snapshots.current(view))
    sheet = shown.sheet()
    title = f"{sheet.title}: {sheet.subtitle}"
    paragraphs = [
        _("The maintenance report is attached: %s.") % sheet.subtitle,
        "\n".join(f"{figure.label}: {figure.value}" for figure in shown.figures if not is_advice(figure)),
    ]
    if mail.asked_by and mail.asked_by != mail.user:
        paragraphs.append(_("It was sent at the request of %s.") % mail.asked_by)
    if not mail.asked_by and settings.SITE_URL:
        paragraphs.append(_("To stop these mails: %(url)s") % {"url": settings.SITE_URL + reverse("report-mail")})
    pdf = render(sheet, site_name=plant.name, logo=plant.logo)
    return EmailMessage(
        as_subject(" · ".join(filter(None, [title, plant.name]))),
        "\n\n".join(paragraphs),
        to=[mail.user.email],
        attachments=[(f"report-{view.until:%Y-%m}.pdf", pdf, "application/pdf")],
        headers={"Auto-Submitted": "auto-generated"},
    )
