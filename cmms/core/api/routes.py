from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from cmms.core.access import NOBODY, Roles


class Route(APIView):
    """An API route that belongs to no kind of record. It is closed to every role that it does not name."""

    request: Any
    roles: Roles = NOBODY

    def permitted_roles(self) -> Roles:
        return self.roles

    def validated(self, serializer: type[serializers.Serializer], data: Any) -> dict[str, Any]:
        given = serializer(data=data, context={"user": self.request.user})
        given.is_valid(raise_exception=True)
        return given.validated_data
