import hashlib
import json
from collections.abc import Callable

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import IdempotentRequest

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255
PARAMETER = OpenApiParameter(
    HEADER, location=OpenApiParameter.HEADER, description="A repeat with the same key gets the first answer again."
)


@transaction.atomic
def answer_once(request: Request, act: Callable[[], Response]) -> Response:
    """Run `act` and store its Idempotency-Key in one transaction. A repeat waits, and gets the first response."""
    key = request.headers.get(HEADER)
    if not key:
        return act()
    if len(key) > MAX_KEY_LENGTH:
        raise RuleBroken(_("It may have at most %(limit)d characters.") % {"limit": MAX_KEY_LENGTH}, field=HEADER)
    digest = hashlib.sha256(json.dumps([request.path, request.data], sort_keys=True, default=str).encode()).hexdigest()
    kept, is_new = IdempotentRequest.objects.get_or_create(
        user=request.user, key=key, defaults={"request_digest": digest}
    )
    if kept.request_digest != digest:
        raise Conflict(_("This Idempotency-Key was used for another request."))
    if not is_new:
        return Response(kept.answer, kept.status)
    response = act()
    kept.status, kept.answer = response.status_code, response.data
    if kept.answer and "secret" in kept.answer:
        kept.answer = {**kept.answer, "secret": None}  # A secret is shown only once.
    kept.save()
    return response
