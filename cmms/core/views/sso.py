"""Single sign-on views: the redirect to the provider, and the callback."""

import logging
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views import View
from django.views.decorators.cache import never_cache
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from cmms.core.navigation import landing_url
from cmms.core.security import provider, rates
from cmms.core.security.addresses import client_address
from cmms.core.security.refusals import refusal

logger = logging.getLogger(__name__)


@method_decorator([login_not_required, never_cache], name="dispatch")
class Step(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.OIDC_ISSUER:
            raise Http404
        try:
            return super().dispatch(request, *args, **kwargs)
        except provider.Unavailable as error:
            logger.warning("The sign-on provider failed: %s", error)
            advice = _("Try again later, or sign in with a password.")
            return refusal(request, HTTPStatus.BAD_GATEWAY, _("Single sign-on is not available"), advice)


class LeavePage(Step):
    def get(self, request: HttpRequest) -> HttpResponse:
        if wait := rates.SINGLE_SIGN_ONS.spend(client_address(request)):
            return rates.too_many(request, wait)
        # Built only now, because its constructor asks for the provider's address.
        return _Departure().get(request)


class _Departure(OIDCAuthenticationRequestView):
    get_settings = staticmethod(provider.setting)

    def get_extra_params(self, request: HttpRequest) -> dict[str, str]:
        return {"redirect_uri": provider.return_address(request)}


class ReturnPage(Step, OIDCAuthenticationCallbackView):
    def get(self, request: Any) -> HttpResponse:
        if request.GET.get("state") in request.session.get("oidc_states", {}):
            return super().get(request)
        # A reloaded or forged answer. The library would sign the user out for one that holds an error.
        return redirect(landing_url(request.user)) if request.user.is_authenticated else self.login_failure()

    @property
    def success_url(self) -> str:
        url = super().success_url
        return landing_url(self.user) if url == reverse("home") else url

    def login_failure(self) -> HttpResponse:
        advice = _("Try again. If it fails again, ask an administrator for access.")
        return refusal(self.request, HTTPStatus.FORBIDDEN, _("You were not signed in"), advice)
