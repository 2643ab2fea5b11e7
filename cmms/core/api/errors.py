from typing import Any

from rest_framework import status
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from cmms.core.errors import Conflict, RuleBroken


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Conflict):
        return Response({"detail": str(error)}, status.HTTP_409_CONFLICT)
    if isinstance(error, RuleBroken):
        return Response({error.field or api_settings.NON_FIELD_ERRORS_KEY: [str(error)]}, status.HTTP_400_BAD_REQUEST)
    return exception_handler(error, context)
