"""Refuses a body by its declared length, before Django spools it to disk."""

from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponse
from django.template.defaultfilters import filesizeformat
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from cmms.core.security.refusals import is_from_program, refusal
from cmms.core.services.site import LOGO_RULES

# Room for a form's other fields, and the whole limit for an anonymous request.
FORM_BYTES = 2**20


class BodySizeMiddleware(MiddlewareMixin):
    """Refuses an oversized body. It must come before the CSRF check, which reads the whole form."""

    def process_view(self, request: Any, view: Any, *arguments: Any) -> HttpResponse | None:
        declared = request.META.get("CONTENT_LENGTH") or ""
        if not declared.isdecimal() or (size := int(declared)) <= FORM_BYTES:
            return None
        if request.resolver_match.view_name == "set-up":  # Nobody can sign in yet, so say what is wrong.
            return refusal(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, _("The upload is too large"), str(LOGO_RULES))
        # The API reads no body before it knows the token.
        if not is_from_program(request) and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        is_one_attachment = request.resolver_match.view_name.endswith("-attachments") and is_from_program(request)
        limit = settings.MAX_UPLOAD_BYTES if is_one_attachment else settings.MAX_REQUEST_BYTES
        if size <= limit + FORM_BYTES:
            return None
        advice = _("Send at most %(limit)s at a time.") % {"limit": filesizeformat(limit)}
        return refusal(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, _("The upload is too large"), advice)
