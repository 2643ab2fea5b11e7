import tempfile
from functools import cached_property
from itertools import chain
from typing import Any

from django.http import FileResponse, Http404, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django_tables2 import RequestConfig

from cmms.core import registry
from cmms.core.access import Roles
from cmms.core.declarations import Kind
from cmms.core.views.base import Page
from cmms.tabular.exporting import export_rows
from cmms.tabular.writing import UTF8_MARK, Rows, csv_chunks, write_xlsx

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class ExportPage(Page):
    """A list as a file: searched, filtered and sorted as its page is, but whole."""

    @cached_property
    def kind(self) -> Kind[Any]:
        if self.kwargs["kind"] not in registry.kinds:
            raise Http404
        return registry.kinds[self.kwargs["kind"]]

    def permitted_roles(self) -> Roles:
        return self.kind.access.view

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        table = self.kind.table_class(self.kind.filtered(request.user, request.GET).rows, user=request.user)
        RequestConfig(request, paginate=False).configure(table)
        return table_response(
            export_rows(self.kind, table.data.data, by=request.user), self.kind.name, kwargs["ending"]
        )


def table_response(rows: Rows, subject: str, ending: str) -> StreamingHttpResponse:
    name = f"{subject}-{timezone.localdate()}.{ending}"
    if ending == "csv":
        return StreamingHttpResponse(
            chain([UTF8_MARK], csv_chunks(rows)),
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, name)},
        )
    workbook = tempfile.TemporaryFile()  # noqa: SIM115  # The response closes it.
    write_xlsx(rows, workbook)
    workbook.seek(0)
    return FileResponse(workbook, as_attachment=True, filename=name, content_type=XLSX_TYPE)
