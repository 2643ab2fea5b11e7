from dataclasses import replace
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core import registry
from cmms.core.access import READERS
from cmms.core.api.routes import Route, whole_list
from cmms.core.api.schema import page_of
from cmms.core.forms import SerializerForm
from cmms.core.models import Location, StoredTally, User
from cmms.core.printing import pdf_response
from cmms.core.serializers import CodeField, Input
from cmms.core.services.tallies import Tally, add_tally
from cmms.core.validators import FIRST_YEAR
from cmms.core.views.tallies import TalliedPage
from cmms.tabular.api import ENDING, TABLE, table_file
from cmms.tabular.views import table_response
from equipment.models import Equipment
from workorders.annual import sheet
from workorders.annual.repairs import Repair, by_machine, last_year, repairs_of, repairs_on
from workorders.models import Plan, RepairClass
from workorders.repair_cycle import USUAL_CYCLE

MACHINES_A_PAGE = 50


def _this_year() -> int:
    return timezone.localdate().year


class AnnualPlanQuery(Input):
    year = serializers.IntegerField(label=_("Year"), min_value=FIRST_YEAR, default=_this_year)
    location = CodeField(label=_("Location"), queryset=Location.objects.all(), required=False)


class PlannedRepairSerializer(serializers.Serializer):
    equipment = CodeField(read_only=True)
    due_on = serializers.DateField()
    repair_class = serializers.ChoiceField(RepairClass.choices)
    state = serializers.CharField(help_text="expected (no order yet), ordered, overdue or done.")
    plan = CodeField(read_only=True, allow_null=True)
    order = CodeField(read_only=True, allow_null=True)
    hours = serializers.DecimalField(None, 2)
    downtime_hours = serializers.DecimalField(None, 2)
    cost = serializers.DecimalField(None, 2, help_text="As planned.")
    actual_cost = serializers.DecimalField(None, 2, allow_null=True, help_text="Once it is done.")


def _pdf(user: User, year: int, location: Location | None = None) -> HttpResponse:
    return pdf_response(sheet.printed_schedule(repairs_of(user, year, location), year, location), f"annual-plan-{year}")


def _totals(repairs: list[Repair]) -> dict[str, Any]:
    """All that the page says about the whole plan, as JSON."""
    return {
        "machines": list(dict.fromkeys(repair.equipment.pk for repair in repairs)),
        "headline": sheet.headline(repairs),
        "unpriced": sheet.unpriced(repairs),
        "monthly_totals": sheet.monthly_totals(repairs),
        "class_rows": [list(map(str, row)) for row in sheet.class_totals(repairs).rows],
    }


TOTALS = add_tally(Tally("annual-plan", lambda user, **query: _totals(repairs_of(user, **query)), AnnualPlanQuery))


class AnnualPlanPage(TalliedPage):
    template_name = "workorders/annual_plan.html"
    roles = READERS

    @cached_property
    def query(self) -> SerializerForm:
        return SerializerForm.for_query(AnnualPlanQuery, self.request.GET, user=self.request.user)

    def latest_tally(self) -> StoredTally | None:
        if self.query.is_valid():
            with self.query.showing_refusals():
                return TOTALS.latest(self.request.user, **self.query.validated)
        return None

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if (ending := request.GET.get("export")) in ("pdf", "csv", "xlsx") and self.query.is_valid():
            with self.query.showing_refusals():
                if ending == "pdf":
                    return _pdf(request.user, **self.query.validated)
                repairs = repairs_of(request.user, **self.query.validated)
                return table_response(sheet.schedule_rows(repairs), "annual-plan", ending)
        return super().get(request)

    def schedule(self, repairs: list[Repair] | None = None) -> dict[str, Any]:
        """From all the repairs, or else from the stored totals and the repairs of the page's machines."""
        user, year = self.request.user, self.query.validated["year"]
        totals = self.tally.figures if self.tally and repairs is None else _totals(repairs or [])
        page = Paginator(totals["machines"], MACHINES_A_PAGE).get_page(self.request.GET.get("page"))
        ids = set(page)
        if repairs is None:
            repairs = repairs_on(Equipment.objects.visible_to(user).filter(pk__in=ids), user, year)
        shown = by_machine([repair for repair in repairs if repair.equipment.pk in ids])
        return totals | {
            "year": year,
            "next_year": year + 1 if year < last_year() else None,
            "page": page,
            "months": sheet.month_names(),
            "figure_names": sheet.figure_names(),
            "rows": [(row.equipment, row.months, sheet.figures(row.total)) for row in shown],
            "classes": replace(sheet.class_totals([]), rows=totals["class_rows"]),
        }

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if self.query.is_valid():
            with self.query.showing_refusals():
                context |= self.schedule(None if self.tally else repairs_of(self.request.user, **self.query.validated))
        plans = registry.kind_of(Plan)
        usual = urlencode({"repair_cycle": USUAL_CYCLE, "name": _("Repair cycle"), "every": 3, "unit": "month"})
        add_url = f"{plans.url('add')}?{usual}" if plans.allows(self.request.user, "add") else ""
        return context | {"query": self.query, "add_url": add_url}


class AnnualPlanRoute(Route):
    roles = READERS

    @extend_schema(parameters=[AnnualPlanQuery], responses=page_of(PlannedRepairSerializer))
    def get(self, request: Any) -> Response:
        """The year's repairs by machine and date: the orders that there are, and those that plans will raise."""
        return whole_list(PlannedRepairSerializer, repairs_of(request.user, **self.query(AnnualPlanQuery)))


class AnnualPlanFileRoute(Route):
    roles = READERS

    @extend_schema(parameters=[ENDING, AnnualPlanQuery], responses=TABLE, operation_id="annual_plan_export")
    def get(self, request: Any, ending: str) -> Any:
        """The schedule as a table of machines by months."""
        repairs = repairs_of(request.user, **self.query(AnnualPlanQuery))
        return table_file(sheet.schedule_rows(repairs), "annual-plan", ending)


class AnnualPlanPdfRoute(Route):
    roles = READERS

    @extend_schema(parameters=[AnnualPlanQuery], responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Any) -> HttpResponse:
        """The printed schedule."""
        return _pdf(request.user, **self.query(AnnualPlanQuery))
