"""A request with an Idempotency-Key acts once, whether it comes to the API or from a page's outbox."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import IdempotentRequest

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255


@transaction.atomic
def once(request: HttpRequest, content: object, act: Callable[[], tuple[int, Any]]) -> tuple[int, Any]:
    """The status and answer of `act`, which runs only for the first request with this key and content."""
    key = request.headers[HEADER]
    if not key or len(key) > MAX_KEY_LENGTH:
        raise RuleBroken(_("It may have at most %(limit)d characters.") % {"limit": MAX_KEY_LENGTH}, field=HEADER)
    digest = hashlib.sha256(json.dumps([request.path, content], sort_keys=True, default=_text).encode()).hexdigest()
    kept, is_new = IdempotentRequest.objects.get_or_create(
        user=request.user, key=key, defaults={"request_digest": digest}
    )
    if kept.request_digest != digest:
        raise Conflict(_("This Idempotency-Key was used for another request."))
    if not is_new:
        return kept.status, kept.answer
    status, answer = act()
    kept.status, kept.answer = status, answer
    if answer and "secret" in answer:
        kept.answer = {**answer, "secret": None}  # A secret is shown only once.
    kept.save()
    return status, answer


def _text(value: object) -> str:
    """A file counts by its name and its content: a phone calls every photo image.jpg."""
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return f"{value.name} {digest.hexdigest()}"
