"""The panels that any kind of record can have."""

from typing import Any
from urllib.parse import urlencode

from django.forms import BoundField
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from django_tables2 import RequestConfig

from cmms.core import audit, registry
from cmms.core.access import READERS
from cmms.core.declarations import Kind, Panel
from cmms.core.http import SignedInRequest
from cmms.core.models import Listed, Record
from cmms.core.paging import page_of
from cmms.core.services import attachments, former_codes

TABS_IN_VIEW = 4


def list_context(request: SignedInRequest, kind: Kind[Any], fixed: dict[str, str] | None = None) -> dict[str, Any]:
    """A searched, filtered, sorted page of a kind's records. `fixed` filters are not the user's to change."""
    fixed = fixed or {}
    parameters = QueryDict(mutable=True)
    parameters.update(request.GET)
    for name, code in fixed.items():
        parameters[name] = code
    filterset = kind.filtered(request.user, parameters)
    known = [name for name in fixed if name != kind.columns[0]]
    table = kind.table_class(kind.rows(filterset.rows), user=request.user, exclude=known)
    RequestConfig(request, paginate=False).configure(table)
    table.page = page_of(table.data.data, request.GET.get("page"), table.rows)
    table.paginator = table.page.paginator
    offered = [field for field in filterset.form if field.name not in ("q", *fixed, *filterset.API_ONLY)]
    chosen = [(field.label, _chosen_text(field)) for field in offered if field.data not in (None, "")]
    return {
        "listed": kind,
        "table": table,
        "filterset": filterset,
        "filter_fields": offered,
        "chosen_filters": chosen,
        "is_narrowed": bool(chosen or request.GET.get("q") or filterset.errors),
        "export_query": parameters.urlencode(),
        "bulk_actions": kind.offered_bulk_actions(request.user),
        "add_url": f"{kind.url('add')}?{urlencode(fixed)}".rstrip("?") if kind.allows(request.user, "add") else "",
    }


def _chosen_text(field: BoundField) -> str:
    return dict(getattr(field.field.widget, "choices", ())).get(field.data, field.data)


def related_tab(model: type[Listed], field: str, label: StrOrPromise = "", *, order: int = 50) -> Panel:
    """A tab that lists the records of `model` whose filter `field` names the open record."""
    kind = registry.kind_of(model)
    return Panel(
        name=kind.name,
        label=label or model._meta.verbose_name_plural or "",
        template="core/lists/list.html",
        context=lambda request, record: list_context(request, kind, {field: record.natural_code}),
        roles=kind.access.view,
        order=order,
    )


def lines_context(request: SignedInRequest, kind: Kind[Any], parent: Record) -> dict[str, Any]:
    user, back = request.user, urlencode({"next": request.get_full_path()})
    lines = list(kind.rows(kind.queryset(user)).filter(**{kind.parent: parent}))
    table = kind.table_class(lines, user=user, orderable=False, exclude=[kind.parent])
    return {
        "listed": kind,
        "table": table,
        "rows": [(row, kind.offered_actions(row.record, user)) for row in table.rows],
        "back": back,
        "fill_url": f"{kind.url('lines', parent.pk)}?{back}" if kind.allows(user, "change") else "",
    }


def lines_card(model: type[Record], *, order: int = 50) -> Panel:
    """A card with the open record's lines of one kind."""
    kind = registry.kind_of(model)
    return Panel(
        name=kind.name,
        label=model._meta.verbose_name_plural or "",
        template="core/lists/lines.html",
        context=lambda request, record: lines_context(request, kind, record),
        roles=kind.access.view,
        order=order,
    )


def files_context(request: SignedInRequest, record: Record) -> dict[str, Any]:
    files = [(file, attachments.may_remove(request.user, file, record)) for file in attachments.on(record)]
    return {"files": files, "may_attach": registry.kind_of(type(record)).allows(request.user, "attach")}


def history_context(request: SignedInRequest, record: Record) -> dict[str, Any]:
    codes = former_codes.of(record) if record.keeps_former_codes else []
    return {"entries": audit.history_of(record), "former_codes": codes}


FILES = Panel("files", _("Files"), "core/records/files.html", files_context, order=80)
HISTORY = Panel(
    "history",
    _("History"),
    "core/records/history.html",
    history_context,
    roles=READERS,
    order=90,
)


def tabs_of(kind: Kind[Any]) -> list[Panel]:
    return sorted([*kind.tabs, *([FILES, HISTORY] if kind.is_entered else [])], key=lambda tab: tab.order)


def folded(tabs: list[Panel], opened: Panel | None) -> list[Panel]:
    """The tabs that go in a menu: all but the first few by `order` and the open one. A single extra tab stays."""
    rest = tabs[TABS_IN_VIEW:]
    return [tab for tab in rest if tab != opened] if len(rest) > 1 else []
