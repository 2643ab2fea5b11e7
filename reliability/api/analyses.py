from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from cmms.core.access import READERS, Roles
from reliability.analyses import ANALYSES, Analysis


def _route(analysis: Analysis) -> URLPattern:
    class AnalysisView(APIView):
        stores_nothing = True

        def permitted_roles(self) -> Roles:
            return READERS

        @extend_schema(request=analysis.input, responses=analysis.result, description=analysis.question)
        def post(self, request: Request) -> Response:
            given = analysis.input(data=request.data)
            given.is_valid(raise_exception=True)
            return Response(analysis.result(analysis.run(given.validated_data)).data)

    return path(f"analyses/{analysis.name}/", AnalysisView.as_view(), name=analysis.name)


def analysis_patterns() -> list[URLPattern]:
    return [_route(analysis) for analysis in ANALYSES.values()]
