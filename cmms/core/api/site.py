"""The API route for the site's settings."""

from base64 import b64decode, b64encode
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.response import Response

from cmms.core import site
from cmms.core.access import ADMINS, EVERYONE, Roles
from cmms.core.api.routes import SettingsRoute
from cmms.core.models import Site
from cmms.core.serializers import Input
from cmms.core.services.site import change_site


class SiteSerializer(Input):
    name = serializers.CharField(required=False, allow_blank=True, max_length=100)
    logo = serializers.CharField(required=False, allow_null=True, help_text="A picture in Base64. Read back as a PNG.")
    time_zone = serializers.CharField(required=False, allow_blank=True, help_text="Such as Europe/Bucharest.")
    currency = serializers.CharField(required=False, allow_blank=True)
    language = serializers.CharField(required=False, allow_blank=True)
    set_by_environment = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="The fields that cannot be changed here."
    )

    def validate_logo(self, text: str | None) -> bytes | None:
        try:
            return None if text is None else b64decode("".join(text.split()), validate=True)
        except ValueError:
            raise serializers.ValidationError(_("Send the picture in Base64.")) from None


class SiteSettings(SettingsRoute):
    model = Site

    def permitted_roles(self) -> Roles:
        return EVERYONE if self.request.method in SAFE_METHODS else ADMINS

    def shown(self) -> dict[str, Any]:
        stored = site.current()
        shown = {
            "name": stored.name,
            "logo": b64encode(stored.logo).decode() if stored.logo else None,
            "set_by_environment": settings.SET_BY_ENVIRONMENT,
        }
        return SiteSerializer(shown | {field: site.in_force(field) for field in settings.SITE_CHOICES}).data

    @extend_schema(responses=SiteSerializer)
    def get(self, request: Any) -> Response:
        """The site's name and logo, and the time zone, currency and language in force."""
        return self.answer()

    @extend_schema(request=SiteSerializer, responses=SiteSerializer)
    def patch(self, request: Any) -> Response:
        """Change the given settings. An empty one returns to its default."""
        with self.unless_outdated():
            change_site(by=request.user, **self.validated(SiteSerializer, request.data))
        return self.answer()
