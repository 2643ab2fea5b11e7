"""The pages that every kind of record has."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from cmms.core import audit, display, panels
from cmms.core.access import MANAGERS, Roles
from cmms.core.declarations import Action, Kind, Obstacle, Panel
from cmms.core.errors import RuleBroken
from cmms.core.forms import Picker, RecordForm, SerializerForm
from cmms.core.http import next_url
from cmms.core.models import Merge, User
from cmms.core.paging import page_of
from cmms.core.views.base import Page


class KindPage(Page):
    kind: Kind[Any] = None  # type: ignore[assignment]  # as_view() sets it.
    verb = "view"

    def permitted_roles(self) -> Roles:
        return getattr(self.kind.access, self.verb)

    @cached_property
    def record(self) -> Any:
        return get_object_or_404(self.kind.queryset(self.request.user), pk=self.kwargs["pk"])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"kind": self.kind, "record": self.record if "pk" in self.kwargs else None, **context}


def may_read_changes(kind: Kind[Any], user: User) -> bool:
    # Deleted records have no location any more, so their log is for those who see the whole plant.
    sees_all = user.location_ids is None and not kind.model.visibility(user)
    return kind.is_entered and user.role in MANAGERS and sees_all


class ListPage(KindPage):
    template_name = "core/lists/page.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        listing = panels.list_context(self.request, self.kind)
        has_changes = may_read_changes(self.kind, self.request.user)
        return super().get_context_data(**listing, has_changes=has_changes, tools=self.kind.offered_tools(self.request))


class ChangesPage(KindPage):
    """Every change to the records of a kind, deletions included."""

    template_name = "core/lists/changes.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if not may_read_changes(self.kind, self.request.user):
            raise PermissionDenied
        page = page_of(audit.versions(self.kind.model), self.request.GET.get("page"))
        entries = audit.entries(self.kind.model, list(page))
        standing = self.kind.queryset(self.request.user).in_bulk([entry.record_id for entry in entries])
        return super().get_context_data(page=page, entries=[(e, standing.get(e.record_id)) for e in entries])


class PickPage(KindPage):
    """The autocomplete options of a picker, for the text typed into it."""

    verb = "pick"

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        records = self.kind.choices(request.user).search(request.GET.get("q", ""))
        found = (records if "former" in request.GET else self.kind.current(records))[: Picker.SHOWN]
        return JsonResponse({"results": [{"value": r.natural_code, "text": str(r)} for r in found]})


class DetailPage(KindPage):
    template_name = "core/records/detail.html"
    tab: Panel | None = None

    def permitted_roles(self) -> Roles:
        return self.kind.access.view & self.tab.roles if self.tab else self.kind.access.view

    @cached_property
    def record(self) -> Any:
        shown = () if self.tab else (*self.kind.fields, "created_by")
        return get_object_or_404(self.kind.rows(self.kind.queryset(self.request.user), shown), pk=self.kwargs["pk"])

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().get(request, *args, **kwargs)
        except Http404:
            if (present := Merge.present_id(self.kind.model, kwargs["pk"])) != kwargs["pk"]:
                return redirect(self.kind.url(self.tab.name if self.tab else "detail", present))
            hidden = self.kind.model.objects.filter(pk=kwargs["pk"]).first()
            if url := hidden and hidden.url_beyond_limits(request.user):
                return redirect(url)
            raise

    @cached_property
    def shown(self) -> list[Panel]:
        cards = [card for card in self.kind.cards if self.request.user.role in card.roles]
        return [self.tab] if self.tab else sorted(cards, key=lambda card: card.order)

    def stamp(self) -> object:
        stamps = [panel.stamp(self.record) for panel in self.shown if panel.stamp]
        return [getattr(self.record, "version", 0), *stamps] if stamps else None

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        kind, record, user = self.kind, self.record, self.request.user
        actions = kind.offered_actions(record, user)
        tabs = [tab for tab in panels.tabs_of(kind) if user.role in tab.roles]
        return super().get_context_data(
            **context,
            status=kind.status(record),
            tab=self.tab,
            tabs=[(tab, kind.url(tab.name, record.pk)) for tab in tabs],
            folded_tabs=panels.folded(tabs, self.tab),
            panels=[(panel, panel.context(self.request, record)) for panel in self.shown],
            actions=[action for action in actions if action.is_usual],
            other_actions=[action for action in actions if not action.is_usual],
            tools=kind.offered_tools(self.request, record),
            facts=[] if self.tab else list(self.facts()),
            edit_url=kind.url("edit", record.pk) if kind.allows(user, "change") else "",
            delete_url=kind.url("delete", record.pk) if kind.allows(user, "delete") else "",
        )

    def facts(self) -> Iterator[tuple[Any, list[tuple[str, str]]]]:
        unticked = {name for name, value in vars(self.record).items() if value is False}
        for title, names in self.kind.sections:
            values = {
                name: display.field_value(self.record, name, self.request.user)
                for name in names
                if name not in unticked
            }
            label = self.record._meta.get_field
            if known := [(capfirst(label(n).verbose_name), v) for n, v in values.items() if v != display.NOTHING]:
                yield title, known
        if known := display.custom_facts(self.record):
            yield self.kind.custom_section.title, known


class EditPage(KindPage):
    """Adds a record, or changes the one that the address names."""

    def get_template_names(self) -> list[str]:
        return [self.kind.form_template]

    def make_form(self, data: Any = None) -> RecordForm:
        if "pk" in self.kwargs:
            # A separate instance, so that the page's title does not show input that was refused.
            edited = get_object_or_404(self.kind.queryset(self.request.user), pk=self.kwargs["pk"])
            return self.kind.form_class(data, instance=edited, user=self.request.user)
        return self.kind.form_class(data, initial=self.request.GET.dict(), user=self.request.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        form = context.get("form") or self.make_form()
        return super().get_context_data(form=form, groups=form.grouped([*self.kind.sections, self.kind.custom_section]))

    def post(self, request: Any, **kwargs: Any) -> HttpResponse:
        form = self.make_form(request.POST)
        if form.is_valid():
            with form.showing_refusals():
                return self.kind.saved(request, self.kind.service.save(form.instance, by=request.user))
        if "pk" in kwargs and form.cleaned_data.get("seen_version") not in (None, self.record.version):
            self.explain_overtaking(form)
        return self.show(form=form)

    def explain_overtaking(self, form: RecordForm) -> None:
        """Explain an edit conflict: say what the other person changed. Saving again then goes through."""
        missed = self.record.version - form.cleaned_data["seen_version"]
        rows = list(audit.versions(self.kind.model, id=self.record.pk)[: max(missed, 1)])
        for entry in audit.entries(self.kind.model, rows):
            for change in entry.changes:
                words = {"who": entry.by or _("The system"), "field": change.label, "value": change.new}
                form.add_error(None, _("%(who)s set “%(field)s” to: %(value)s") % words)
        form.add_error(None, _("Check your entries against that, and save again."))
        form.data = form.data.copy()  # type: ignore[attr-defined]
        form.data["seen_version"] = self.record.version  # type: ignore[index]


class DeletePage(KindPage):
    template_name = "core/records/delete.html"
    verb = "delete"

    def post(self, request: Any, **kwargs: Any) -> HttpResponse:
        name = str(self.record)
        landing = self.kind.home(self.record) if self.kind.parent else self.kind.url("list")
        try:
            self.kind.service.delete(self.record, by=request.user)
        except RuleBroken as error:
            return self.show(refusal=error)
        messages.success(request, _("%(record)s is deleted.") % {"record": name})
        return redirect(landing)


class ActionPage(KindPage):
    template_name = "core/records/action.html"
    action: Action = None  # type: ignore[assignment]  # as_view() sets it.

    def permitted_roles(self) -> Roles:
        return self.kind.action_roles()[self.action.name]

    def make_form(self, data: Any = None) -> SerializerForm:
        form = SerializerForm(self.action.input, data, user=self.request.user, record=self.record)
        form.initial |= self.request.GET.dict()  # type: ignore[operator]
        return form

    @cached_property
    def obstacles(self) -> list[Obstacle]:
        return self.action.obstacles(self.record, self.request.user)

    def get_template_names(self) -> list[str]:
        return [self.action.preview.template if self.action.preview else self.template_name]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        previewed = self.action.preview.context(self.request, self.record) if self.action.preview else {}
        form = context.get("form") or self.make_form()
        previewed.setdefault("cautions", self.action.cautions(self.record) if self.action.cautions else [])
        return super().get_context_data(action=self.action, form=form, obstacles=self.obstacles, **previewed)

    def post(self, request: Any, **kwargs: Any) -> HttpResponse:
        form = self.make_form(request.POST)
        if form.is_valid() and not self.obstacles:
            with form.showing_refusals():
                result: Any = self.action.run(self.record, **form.validated, by=request.user)
                messages.success(request, str(self.action.done))
                if self.action.leads_to_result:
                    return redirect(result)
                return redirect(next_url(request) or self.kind.home(self.record))
        return self.show(form=form)
