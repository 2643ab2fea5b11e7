from collections.abc import Collection
from functools import cached_property, partial
from itertools import groupby
from typing import Any, NamedTuple

from django.http import QueryDict
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core import display, registry
from cmms.core.access import PLANNERS
from cmms.core.errors import RuleBroken
from cmms.core.forms import SerializerForm
from cmms.core.models import Record, User
from cmms.core.services.bulk_changes import Run, key_of
from cmms.core.views.base import Page
from cmms.core.views.bulk import PreviewedChangePage
from workorders.leavers.api import SuccessorSerializer
from workorders.leavers.handing_over import hand_over
from workorders.leavers.holdings import has_work, leavers_with_work, work_of
from workorders.models import Duty, WorkOrder


class LeaversPage(Page):
    """Who has left and still has work."""

    template_name = "workorders/leavers/list.html"
    roles = PLANNERS

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"leavers": [(person, list(counts.items())) for person, counts in leavers_with_work(self.request.user)]}


class Row(NamedTuple):
    record: Record
    value: str
    detail: str
    is_ticked: bool


class HandOverPage(PreviewedChangePage):
    """A person's work, all ticked, to pass to a successor. Unticking some shares it among several."""

    template_name = "workorders/leavers/hand_over.html"
    roles = PLANNERS

    @cached_property
    def person(self) -> User:
        return self.visible_record(User)

    @cached_property
    def work(self) -> tuple[list[Record], bool]:
        return work_of(self.person, self.request.user)

    def rows(self) -> list[Row]:
        ticked, is_fresh = set(self.request.POST.getlist("work")), self.request.method != "POST"
        values = ((record, "{}:{}".format(*key_of(record))) for record in self.work[0])
        return [Row(record, value, _detail(record), is_fresh or value in ticked) for record, value in values]

    def make_form(self, data: QueryDict | None = None) -> SerializerForm:
        return SerializerForm(SuccessorSerializer, data, user=self.request.user, record=self.person)

    def chosen(self) -> list[Record]:
        if records := [row.record for row in self.rows() if row.is_ticked]:
            return records
        raise RuleBroken(_("Choose at least one row."))

    def find(self, keys: Collection[tuple[str, int]]) -> list[Record]:
        return [record for record in self.work[0] if key_of(record) in keys]

    def change(self, given: dict[str, Any]) -> Run:
        return partial(hand_over, person=self.person, to=given.get("to"), by=self.request.user)

    def return_url(self) -> str:
        return reverse("leavers")

    def landing_url(self) -> str:
        return self.request.path if has_work(self.person, self.request.user) else self.return_url()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if "result" not in context:
            by_model = groupby(self.rows(), lambda row: type(row.record))
            groups = [(registry.kind_of(model), list(rows)) for model, rows in by_model]
            context |= {"groups": groups, "count": len(self.work[0]), "is_cut": self.work[1]}
        return super().get_context_data(**context, person=self.person)


def _detail(record: Any) -> str:
    if isinstance(record, Duty):
        return f"{display.instant(record.starts_at)} \N{EN DASH} {display.instant(record.ends_at)}"
    if isinstance(record, WorkOrder):
        due = [f"{_('Due')} {date_format(record.due_on)}"] if record.due_on else []
        return " · ".join([record.equipment.code, record.get_status_display(), *due])
    return str(record.equipment or record.equipment_type)
