from io import BytesIO
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.cache import get_conditional_response
from django.utils.http import quote_etag
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import EVERYONE
from cmms.core.errors import RuleBroken
from cmms.core.models import Attachment
from cmms.core.printing.photos import as_jpeg
from cmms.core.services import attachments
from cmms.core.views.base import Page
from cmms.core.views.records import KindPage

LONGEST_SIDE_SHOWN = 2400
HEADERS = {"Content-Security-Policy": "sandbox", "Cache-Control": "private, no-cache"}


def file_response(attachment: Attachment) -> FileResponse:
    """Serve an attachment: a picture inline, and anything else as a download, never as a page of this site."""
    try:
        content = attachment.file.open("rb")
    except FileNotFoundError as error:
        raise Http404(_("The file is missing from the data folder.")) from error
    return FileResponse(
        content,
        as_attachment=not attachment.image_type,
        filename=attachment.name,
        content_type=attachment.image_type or "application/octet-stream",
        headers=HEADERS,
    )


def converted_response(request: HttpRequest, attachment: Attachment) -> HttpResponseBase:
    """Serve a picture as a JPEG. Decoding is slow and a file never changes, so the browser may keep its copy."""
    etag = quote_etag(PurePath(attachment.file.name).name)
    if unchanged := get_conditional_response(request, etag=etag):
        return unchanged
    if jpeg := as_jpeg(attachment, LONGEST_SIDE_SHOWN):
        name = f"{PurePath(attachment.name).stem}.jpg"
        return FileResponse(BytesIO(jpeg), filename=name, content_type="image/jpeg", headers=HEADERS | {"ETag": etag})
    return file_response(attachment)


class AttachPage(KindPage):
    verb = "attach"
    http_method_names = ["post"]

    def post(self, request: Any, pk: int) -> HttpResponse:
        try:
            attachments.attach(self.record, request.FILES.getlist("file"), by=request.user)
        except RuleBroken as error:
            messages.error(request, str(error))
        return redirect(self.kind.url("files", pk))


class AttachmentPage(Page):
    """GET sends the file, and POST removes it."""

    roles = EVERYONE

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        attachment, _record = attachments.find(kwargs["pk"], request.user)
        if attachment.image_type == attachments.HEIF and "original" not in request.GET:
            return converted_response(request, attachment)
        return file_response(attachment)

    def post(self, request: Any, pk: int) -> HttpResponse:
        attachment, record = attachments.find(pk, request.user)
        try:
            attachments.remove(attachment, record, by=request.user)
            messages.success(request, _("%(name)s is removed.") % {"name": attachment.name})
        except RuleBroken as error:
            messages.error(request, str(error))
        return redirect(registry.kind_of(type(record)).url("files", record.pk))
