from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import MANAGERS
from cmms.core.api.routes import Route
from cmms.operations.status import JobKind, status_for


class FailedJobSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(JobKind.choices)
    name = serializers.CharField()
    error = serializers.CharField()
    at = serializers.DateTimeField()
    path = serializers.CharField(allow_blank=True, help_text="Of its page, if it has one.")


class SystemStatusSerializer(serializers.Serializer):
    ok = serializers.BooleanField(help_text="Whether `problems` is empty.")
    problems = serializers.ListField(child=serializers.CharField())
    broker_answers = serializers.BooleanField()
    workers = serializers.IntegerField()
    beats = serializers.IntegerField()
    stale = serializers.IntegerField(help_text="Machines, types, parts and points whose figures are out of date.")
    oldest_stale_seconds = serializers.IntegerField(allow_null=True)
    failed_jobs = FailedJobSerializer(many=True)


class StatusRoute(Route):
    roles = MANAGERS

    @extend_schema(responses=SystemStatusSerializer)
    def get(self, request: Any) -> Response:
        """Whether the workers and beat are alive, how far the figures lag, and which jobs failed."""
        return Response(SystemStatusSerializer(status_for(request.user)).data)
