"""The API route for the calling user and their language."""

from typing import Any

from django.conf import settings
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import EVERYONE, Role
from cmms.core.api.routes import Route
from cmms.core.models import User
from cmms.core.serializers import CodeField, Input
from cmms.core.services.users import choose_language


class CallerSerializer(Input):
    username = serializers.CharField(read_only=True)
    name = serializers.CharField(read_only=True)
    role = serializers.ChoiceField(Role.choices, read_only=True)
    locations = CodeField(many=True, read_only=True, help_text="None means the whole plant.")
    wants_mail = serializers.BooleanField(read_only=True)
    language = serializers.ChoiceField(settings.LANGUAGES, allow_blank=True, help_text="Empty for the site's.")


class Caller(Route):
    roles = EVERYONE

    @extend_schema(responses=CallerSerializer)
    def get(self, request: Any) -> Response:
        """The user that the token acts as."""
        return Response(CallerSerializer(User.objects.get(pk=request.user.pk)).data)

    @extend_schema(request=CallerSerializer, responses=CallerSerializer)
    def put(self, request: Any) -> Response:
        """Choose that user's language."""
        choose_language(request.user, self.validated(CallerSerializer, request.data)["language"])
        return self.get(request)
