from collections.abc import Iterator
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.core import registry
from cmms.core.access import READERS, STAFF
from cmms.core.api import idempotency
from cmms.core.api.routes import Route, whole_list
from cmms.core.api.schema import PDF, page_of
from cmms.core.errors import Conflict
from cmms.core.models import User
from cmms.core.printing import pdf_response
from reliability.api.studies import NewStudySerializer, PrintedRunSerializer, RunSerializer
from reliability.models import Study
from reliability.workbench import studies
from reliability.workbench.analyses import ANALYSES, Analysis
from reliability.workbench.runs import Run, study_sheet
from reliability.workbench.sources import SOURCES, find_origin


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

    @extend_schema(responses=PDF)
    def get(self, request: Any, pk: int) -> HttpResponse:
        """The study as a report, with its data and its signature."""
        return studies.pdf(get_object_or_404(Study.objects.visible_to(request.user), pk=pk))


class AnalysisPdf(Route):
    roles, stores_nothing = READERS, True

    @extend_schema(
        request=PrintedRunSerializer,
        responses=PDF,
        parameters=[OpenApiParameter("name", str, OpenApiParameter.PATH, enum=list(ANALYSES))],
    )
    def post(self, request: Any, name: str) -> HttpResponse:
        """Run it, and print the result without saving it."""
        if name not in ANALYSES:
            raise Http404
        run = _run(ANALYSES[name], request.user, self.validated(PrintedRunSerializer, request.data))
        if run.outcome.needs_worker:
            raise Conflict(_("This takes long. Save it as a study, and print that."))
        subtitle = str(run.origin.record) if run.origin else ""
        return pdf_response(study_sheet(str(ANALYSES[name].title), subtitle, run.report, run.data_blocks()), name)


class OfferedAnalysisSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    question = serializers.CharField()
    example = serializers.DictField(help_text="A worked example of its input.")
    sources = serializers.SerializerMethodField(help_text="The routes whose records it can draw on.")

    def get_sources(self, analysis: type[Analysis[Any]]) -> list[str]:
        return [registry.kind_of(model).name for name, model in SOURCES if name == analysis.name]


class Catalogue(Route):
    roles = READERS

    @extend_schema(responses=page_of(OfferedAnalysisSerializer))
    def get(self, request: Request) -> Response:
        """Every analysis, with the question that it answers."""
        return whole_list(OfferedAnalysisSerializer, list(ANALYSES.values()))


def analysis_patterns() -> list[URLPattern]:
    routes = [route for analysis in ANALYSES.values() for route in _routes(analysis)]
    return [
        *routes,
        path("analyses/", Catalogue.as_view(), name="analyses"),
        path("analyses/<slug:name>/pdf/", AnalysisPdf.as_view(), name="analyses-pdf"),
        path("studies/<int:pk>/pdf/", StudyPdf.as_view(), name="studies-pdf"),
    ]
