from typing import Any

from django.http import HttpResponse
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema

from cmms.core import registry
from cmms.core.api.records import Filters
from cmms.core.api.routes import Route, filtered_rows
from cmms.core.api.schema import PDF
from cmms.core.printing import MOST_LABELS, file_response, render_labels
from cmms.core.views.labels import LabelsPage


def label_patterns(page: type[LabelsPage]) -> list[URLPattern]:
    """The API routes that print the same labels as `page`."""
    kind = registry.kind_of(page.model)

    def pdf(request: Any, records: Any) -> HttpResponse:
        designer = page(request=request)
        return file_response(render_labels([designer.label(record) for record in records]), "labels")

    class Many(Route):
        roles, filterset_class = page.roles, kind.filterset_class
        queryset, filter_backends = kind.model.objects.none(), [Filters]

        @extend_schema(responses=PDF, filters=True)
        def get(self, request: Any) -> HttpResponse:
            """The labels of all the records that match the filters."""
            return pdf(request, filtered_rows(kind, request.user, request.query_params)[: MOST_LABELS + 1])

    class One(Route):
        roles = page.roles

        @extend_schema(responses=PDF)
        def get(self, request: Any, pk: int) -> HttpResponse:
            """The label of one record."""
            return pdf(request, [self.record(kind.model)])

    return [
        path(f"{kind.name}/labels/", Many.as_view(), name=f"{kind.name}-labels"),
        path(f"{kind.name}/<int:pk>/label/", One.as_view(), name=f"{kind.name}-label"),
    ]
