from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import READERS
from cmms.core.api.routes import Route, one_page
from cmms.core.api.schema import page_of
from cmms.core.serializers import CodeField
from reliability import panels
from reliability.models import Assessment
from reliability.reports.life_filters import LifeFilters
from reliability.workbench.analyses.inputs import Number


class PageQuery(LifeFilters):
    page = serializers.IntegerField(min_value=1, default=1)


class AssessedLifeSerializer(serializers.Serializer):
    equipment = CodeField(source="machine", read_only=True, allow_null=True)
    ended_at = serializers.DateTimeField(source="ended", allow_null=True)
    time = Number(allow_null=True)
    entry = Number(
        allow_null=True,
        help_text="Its age when it began: above zero after a patch, or if it was fitted before the records.",
    )
    count = serializers.IntegerField(source="units")
    failed = serializers.BooleanField()
    usable = serializers.BooleanField()
    excluded = serializers.BooleanField()
    record = serializers.SerializerMethodField(help_text="What ended it, such as failures/12.")

    def get_record(self, life: panels.LifeRow) -> str | None:
        return life.url.strip("/") if life.url else None


class Lives(Route):
    roles = READERS

    @extend_schema(parameters=[PageQuery], responses=page_of(AssessedLifeSerializer))
    def get(self, request: Any, pk: int) -> Response:
        """The lives behind the assessment, latest first, on the machines that the user may see."""
        self.query(PageQuery)
        found = panels.lives(request, self.record(Assessment))
        return one_page(AssessedLifeSerializer, found["rows"], found["page"], request)


def life_patterns() -> list[URLPattern]:
    return [path("assessments/<int:pk>/lives/", Lives.as_view(), name="assessments-lives")]
