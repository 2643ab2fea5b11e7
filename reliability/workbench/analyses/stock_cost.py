"""The stock level with the least holding and shortage cost."""

from dataclasses import asdict, dataclass

from django.utils.translation import gettext_lazy as _

from cmms.core.display import exact, money, percent
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Figure, Report
from reliability.reports.stock import cost_chart, cost_table, stock_method, stock_sentence
from reliability.stock.levels import curve_rows
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.inputs import Amount, Positive

MOST_MONEY = 1e15


class StockCostInput(Input):
    mean_demand = Amount(
        _("Mean demand"), _("Parts needed in one lead time, on average."), max_value=engine.MAX_MEAN_DEMAND
    )
    holding_cost = Positive(_("Holding cost"), _("Of keeping one part for one lead time."), max_value=MOST_MONEY)
    shortage_cost = Amount(_("Shortage cost"), _("Of each part that is missing."), max_value=MOST_MONEY)


@dataclass(frozen=True)
class StockLevel:
    level: int
    holding_cost: float
    shortage_cost: float
    cost: float
    stockout_probability: float


@dataclass(frozen=True)
class CheapestStock:
    level: int
    cost: float
    stockout_probability: float
    curve: list[StockLevel]


class StockCost(Analysis[CheapestStock]):
    name = "stock-cost"
    topic = Topic.STOCK
    title = _("Stock level by cost")
    question = _("How many spares cost least to keep?")
    input = StockCostInput
    example = {"mean_demand": 0.83, "holding_cost": 25, "shortage_cost": 3200}

    def compute(self) -> CheapestStock:
        given = self.given
        best = engine.optimal_stock(engine.poisson_demand(given.mean_demand), given.holding_cost, given.shortage_cost)
        curve = [StockLevel(**row) for row in curve_rows(best)]
        return CheapestStock(best.level, best.cost, best.stockout_probability, curve)

    def present(self, result: CheapestStock) -> Report:
        curve = [asdict(row) for row in result.curve]
        return Report(
            stock_sentence(result.level, result.stockout_probability),
            [
                Figure(_("Stock level"), exact(result.level), _("parts")),
                Figure(_("Expected cost"), money(result.cost), _("in one lead time")),
                Figure(_("Chance of running out"), percent(result.stockout_probability), _("in one lead time")),
            ],
            charts=[cost_chart(curve, result.level)],
            tables=[cost_table(curve, result.level)],
            method=[stock_method(), _("Demand is Poisson: parts are needed one at a time, at a constant rate.")],
        )
