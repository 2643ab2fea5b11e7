from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.core import registry
from cmms.core.access import READERS, STAFF
from cmms.core.api import idempotency
from cmms.core.api.routes import Route
from cmms.core.models import User
from reliability import studies
from reliability.analyses import ANALYSES, Analysis
from reliability.api.studies import NewStudySerializer, RunSerializer
from reliability.models import Study
from reliability.running import Run
from reliability.sources import SOURCES, find_origin


def _run(analysis: type[Analysis[Any]], user: User, given: dict[str, Any]) -> Run:
    origin = find_origin(analysis.name, given["source"], user, given["selection"]) if given["source"] else None
    return Run(analysis, given["input"], origin)


def _routes(analysis: type[Analysis[Any]]) -> Iterator[URLPattern]:
    study_serializer = registry.kind_of(Study).serializer_class
    drawn = {"input": serializers.DictField(), "result": analysis.result_serializer()}

    class Compute(Route):
        roles, stores_nothing = READERS, True

        @extend_schema(request=analysis.input, responses=analysis.result_serializer, description=analysis.question)
        def post(self, request: Request) -> Response:
            return Response(analysis.of(request.data).answer())

    class FromRecords(Route):
        roles, stores_nothing = READERS, True

        @extend_schema(request=RunSerializer, responses=inline_serializer(f"{analysis.__name__}FromRecords", drawn))
        def post(self, request: Request) -> Response:
            """The same, with the input drawn from a record."""
            run = _run(analysis, self.request.user, self.validated(RunSerializer, request.data))
            return Response({"input": run.input, "result": run.outcome.answer()})

    class Save(Route):
        roles = STAFF

        @extend_schema(
            request=NewStudySerializer,
            responses={201: study_serializer, 202: study_serializer},
            parameters=[idempotency.PARAMETER],
        )
        def post(self, request: Request) -> Response:
            """Run it, and save it as a study. With 202 a worker runs it: watch its `state`."""
            given, user = self.validated(NewStudySerializer, request.data), self.request.user
            run = _run(analysis, user, given)
            # Computed here, so that the transaction below is short.
            code: Any = status.HTTP_202_ACCEPTED if run.outcome.needs_worker else run.report and status.HTTP_201_CREATED

            def act() -> Response:
                study = studies.save_run(run, name=given["name"], conclusion=given["conclusion"], by=user)
                return Response(study_serializer(study).data, code)

            return idempotency.answer_once(request, act)

    yield path(f"analyses/{analysis.name}/", Compute.as_view(), name=analysis.name)
    yield path(f"analyses/{analysis.name}/studies/", Save.as_view(), name=f"{analysis.name}-studies")
    if any(name == analysis.name for name, _model in SOURCES):
        yield path(
            f"analyses/{analysis.name}/from-records/", FromRecords.as_view(), name=f"{analysis.name}-from-records"
        )


class StudyPdf(Route):
    roles = READERS

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Any, pk: int) -> HttpResponse:
        """The study as a report, with its data and its signature."""
        return studies.pdf(get_object_or_404(Study.objects.visible_to(request.user), pk=pk))


def analysis_patterns() -> list[URLPattern]:
    routes = [route for analysis in ANALYSES.values() for route in _routes(analysis)]
    return [*routes, path("studies/<int:pk>/pdf/", StudyPdf.as_view(), name="studies-pdf")]
