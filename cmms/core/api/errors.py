from typing import Any

from django.core.exceptions import RequestDataTooBig
from rest_framework import status
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from cmms.core.api.parsers import too_large
from cmms.core.errors import Conflict, RuleBroken


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Conflict):
        return Response({"detail": str(error)}, status.HTTP_409_CONFLICT)
    if isinstance(error, RuleBroken):
        return Response({error.field or api_settings.NON_FIELD_ERRORS_KEY: [str(error)]}, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, RequestDataTooBig):
        error = too_large()
    if response := exception_handler(error, context):
        response.data = _encodable(response.data)
    return response


def _encodable(detail: Any) -> Any:
    """Make an error detail encodable.

    A message may quote input with half a surrogate pair, which JSON can carry and UTF-8 cannot.
    """
    if isinstance(detail, dict):
        return {name: _encodable(inner) for name, inner in detail.items()}
    if isinstance(detail, list):
        return [_encodable(inner) for inner in detail]
    return detail.encode(errors="backslashreplace").decode() if isinstance(detail, str) else detail
