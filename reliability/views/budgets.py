from typing import Any

from django.core.paginator import Paginator
from django.db.models import Max
from django.utils import timezone

from cmms.core import registry
from cmms.core.access import READERS
from cmms.core.forms import SerializerForm
from cmms.core.http import SignedInRequest
from cmms.core.paging import PAGE_SIZE
from cmms.core.views.base import Page
from cmms.tabular.listings.listing import exported
from cmms.tabular.views import table_response
from reliability.budgets import year_costs
from reliability.budgets.presentation import Shown, headline, total_of
from reliability.budgets.serializers import StandingSerializer, YearSerializer
from reliability.budgets.standings import budgets_of, separate, standings
from reliability.models import Budget, CostSnapshot


def snapshot_stamp(_budget: Budget | None = None) -> object:
    return CostSnapshot.objects.aggregate(Max("computed_at"))


def standing_card(request: SignedInRequest, budget: Budget) -> dict[str, Any]:
    costs = year_costs.latest(budget.year)
    return {"costs": costs, "shown": costs and Shown(standings([budget], costs)[0])}


class BudgetsPage(Page):
    template_name = "reliability/budgets/overview.html"
    roles = READERS

    def stamp(self) -> object:
        return snapshot_stamp()

    def show(self, **context: Any) -> Any:
        user, present = self.request.user, timezone.localdate().year
        form = SerializerForm(YearSerializer, self.request.GET, user=user)
        year = form.validated["year"] if form.is_valid() else present
        budgets = budgets_of(user, year)
        if (ending := self.request.GET.get("export")) in ("csv", "xlsx"):
            found = standings(budgets, year_costs.available(year)) if budgets else []
            return table_response(exported(StandingSerializer, found), f"budgets-{year}", ending)
        if costs := budgets and year_costs.latest(year):
            found = standings(budgets, costs)
            page = Paginator(found, PAGE_SIZE).get_page(self.request.GET.get("page"))
            context |= {"headline": headline(found), "total": total_of(found), "page": page}
            context["rows"] = list(map(Shown, page))
            context["is_nested"] = len(separate(found)) < len(found)
        known = Budget.objects.visible_to(user).order_by().values_list("year", flat=True).distinct()
        return super().show(
            **context,
            form=form,
            year=str(year),
            years=[str(number) for number in sorted({*known, year, present, present + 1})],
            budgets=budgets,
            costs=costs,
            may_add=registry.kind_of(Budget).allows(user, "add"),
            intro=registry.kind_of(Budget).intro,
        )
