from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.api.serializers import Input
from cmms.core.display import exact, money, percent
from reliability import engine
from reliability.analyses.base import Analysis, Number
from reliability.reports import Figure, Report
from reliability.reports.stock import cost_chart, cost_table, stock_method, stock_sentence
from reliability.stocking import curve_rows

MOST_MONEY = 1e15


class StockCostSerializer(Input):
    mean_demand = Number(
        min_value=0,
        max_value=engine.MAX_MEAN_DEMAND,
        label=_("Mean demand"),
        help_text=_("Parts needed in one lead time, on average."),
    )
    holding_cost = Number(
        max_value=MOST_MONEY, label=_("Holding cost"), help_text=_("Of keeping one part for one lead time.")
    )
    shortage_cost = Number(
        min_value=0, max_value=MOST_MONEY, label=_("Shortage cost"), help_text=_("Of each part that is missing.")
    )

    def validate_holding_cost(self, cost: float) -> float:
        if cost <= 0:
            raise serializers.ValidationError(_("It must be above zero, or more stock would always be better."))
        return cost


class StockLevelSerializer(serializers.Serializer):
    level = serializers.IntegerField()
    holding_cost = Number()
    shortage_cost = Number()
    cost = Number()
    stockout_probability = Number()


class StockCostResultSerializer(serializers.Serializer):
    level = serializers.IntegerField()
    cost = Number()
    stockout_probability = Number()
    curve = StockLevelSerializer(many=True)


def best_level(mean_demand: float, holding_cost: float, shortage_cost: float) -> dict[str, Any]:
    best = engine.optimal_stock(engine.poisson_demand(mean_demand), holding_cost, shortage_cost)
    return {
        "level": best.level,
        "cost": best.cost,
        "stockout_probability": best.stockout_probability,
        "curve": curve_rows(best),
    }


def present(best: dict[str, Any]) -> Report:
    return Report(
        stock_sentence(best["level"], best["stockout_probability"]),
        [
            Figure(gettext("Stock level"), exact(best["level"]), gettext("parts")),
            Figure(gettext("Expected cost"), money(best["cost"]), gettext("in one lead time")),
            Figure(
                gettext("Chance of running out"), percent(best["stockout_probability"]), gettext("in one lead time")
            ),
        ],
        charts=[cost_chart(best["curve"], best["level"])],
        tables=[cost_table(best["curve"], best["level"])],
        method=[stock_method(), gettext("Demand is Poisson: parts are needed one at a time, at a constant rate.")],
    )


STOCK_COST = Analysis(
    name="stock-cost",
    title=_("Stock level by cost"),
    question=_("How many spares cost least to keep?"),
    input=StockCostSerializer,
    compute=best_level,
    result=StockCostResultSerializer,
    present=present,
    example={"mean_demand": "0.83", "holding_cost": "25", "shortage_cost": "3200"},
)
