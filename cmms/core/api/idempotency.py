from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.utils.datastructures import MultiValueDict
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.core.services.idempotency import HEADER, once

PARAMETER = OpenApiParameter(
    HEADER, location=OpenApiParameter.HEADER, description="A repeat with the same key gets the first answer again."
)


@transaction.atomic
def answer_once(request: Request, act: Callable[[], Response]) -> Response:
    """Run `act` and store its Idempotency-Key in one transaction. A repeat waits, and gets the first response."""
    if not request.headers.get(HEADER):
        return act()
    first: Response | None = None

    def run() -> tuple[int, Any]:
        nonlocal first
        first = act()
        return first.status_code, first.data

    content = dict(request.data.lists()) if isinstance(request.data, MultiValueDict) else request.data
    status, answer = once(request, content, run)
    return Response(answer, status) if first is None else first
