"""A forgotten password: a link by mail or from an administrator, and the page that it opens."""

from functools import cached_property
from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib.auth import views as auth_views
from django.http import HttpResponse
from django.urls import reverse_lazy
from django.utils.cache import add_never_cache_headers

from cmms.core.access import ADMINS
from cmms.core.errors import RuleBroken
from cmms.core.forms.passwords import ChosenPasswordForm, ForgottenPasswordForm, hours_valid
from cmms.core.models import User
from cmms.core.security import passwords, rates
from cmms.core.security.addresses import client_address
from cmms.core.views.base import Page


def mails_links() -> bool:
    # Without CMMS_URL a link could only follow the request's Host header, which its sender chooses.
    return bool(settings.SENDS_MAIL and settings.SITE_URL)


class ForgottenPage(auth_views.PasswordResetView):
    template_name = "core/accounts/forgotten.html"
    subject_template_name = "core/accounts/reset_subject.txt"
    email_template_name = "core/accounts/reset_mail.txt"
    form_class = ForgottenPasswordForm
    success_url = reverse_lazy("password-link-sent")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, mails_links=mails_links())

    def form_valid(self, form: Any) -> HttpResponse:
        if not mails_links():
            return self.form_invalid(form)
        # Counted whether or not a user has the address, so that a refusal tells nothing.
        wait = rates.RESETS_FROM_ADDRESS.spend(client_address(self.request))
        if wait := wait or rates.RESETS_TO_MAILBOX.spend(form.cleaned_data["email"].upper().casefold()):
            return rates.too_many(self.request, wait)
        return super().form_valid(form)


class ChoosePage(auth_views.PasswordResetConfirmView):
    template_name = "core/accounts/choose_password.html"
    form_class = ChosenPasswordForm
    success_url = reverse_lazy("password-chosen")

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def render_to_response(self, context: dict[str, Any], **options: Any) -> HttpResponse:
        if self.validlink:
            return super().render_to_response(context, **options)
        if wait := rates.BAD_LINKS.spend(client_address(self.request)):
            return rates.too_many(self.request, wait)
        return super().render_to_response(context, status=404)

    def form_valid(self, form: Any) -> HttpResponse:
        with form.showing_refusals():
            response = super().form_valid(form)
            lift_lockout(username=form.user.key)
            return response
        return self.form_invalid(form)


class LinkPage(Page):
    """An administrator makes a password link, to hand over in person."""

    template_name = "core/accounts/password_link.html"
    roles = ADMINS

    @cached_property
    def owner(self) -> User:
        return self.visible_record(User)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"owner": self.owner, "hours": hours_valid(), **context}

    def post(self, request: Any, pk: int) -> HttpResponse:
        try:
            path = passwords.give_link(self.owner, by=request.user)
        except RuleBroken as error:
            return self.show(refusal=error)
        response = self.show(link=settings.SITE_URL + path if settings.SITE_URL else request.build_absolute_uri(path))
        add_never_cache_headers(response)
        return response
