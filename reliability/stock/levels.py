"""Recommends the stock level that costs least, from a part's life law, failure rate or consumption."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from equipment.operation import Floats
from inventory.models import Part
from reliability import engine
from reliability.assessments.figures import CONFIDENCE, FEWEST_FAILURES
from reliability.assessments.lives import Rows
from reliability.models import Assessment, Basis, StockRecommendation
from reliability.stock.consumption import Consumption

DAYS_IN_A_YEAR = 365


class Demand(NamedTuple):
    # The distribution of the demand in a number of days, given a typical time between two needs.
    within: Callable[[int, float], Floats]
    # The estimate of that typical time, and its bounds.
    typical: float
    shortest: float | None
    longest: float | None


def recommend(part: Part, assessment: Assessment, units: Rows, use: Consumption | None) -> StockRecommendation:
    recommendation = StockRecommendation(
        part=part,
        subject=assessment.subject,
        computed_at=assessment.computed_at,
        unit=assessment.unit,
        failures=assessment.failures,
        units_fitted=int(units["count"].sum()),
        minimum=part.minimum,
    )
    demand = _from_lives(recommendation, assessment, units) or (use and _from_issues(recommendation, use))
    lacks = {
        "no-failure": not demand,
        "lead-time": part.lead_time_days is None,
        "unit-cost": not part.unit_cost,
        "holding-rate": not part.holding_rate,
        "shortage-cost": part.shortage_cost is None,
    }
    recommendation.missing = [code for code, is_lacking in lacks.items() if is_lacking]
    if demand and part.lead_time_days is not None:
        try:
            _add_level(recommendation, demand, part.lead_time_days)
        except engine.BadData:
            recommendation.missing.append("demand-past-limit")
    return recommendation


def _from_lives(recommendation: StockRecommendation, assessment: Assessment, units: Rows) -> Demand | None:
    life, fitted = assessment.advised_life, assessment.scale
    if life and fitted and assessment.fitted_failures >= FEWEST_FAILURES:
        recommendation.basis, recommendation.shape, recommendation.scale = Basis.LIFE_MODEL, assessment.shape, fitted
        recommendation.pinned_life = assessment.pinned_life

        def renewals(days: int, scale: float) -> Floats:
            law, total = engine.stretched(life, scale / fitted), np.ones(1)
            for cap in np.unique(units["replaced_at"]):
                group, ended = units[units["replaced_at"] == cap], engine.Capped(law, cap) if np.isfinite(cap) else law
                total = np.convolve(
                    total, engine.renewal_demand(ended, group["age"], days * group["daily_use"], group["count"])
                )
            return total

        return Demand(renewals, fitted, assessment.scale_low, assessment.scale_high)
    if assessment.mtbf is None:
        return None
    recommendation.basis = Basis.FAILURE_RATE

    def failures(days: int, mtbf: float) -> Floats:
        return engine.poisson_demand(days * float(units["daily_use"] @ units["count"]) / mtbf)

    return Demand(failures, assessment.mtbf, assessment.mtbf_low, assessment.mtbf_high)


def _from_issues(recommendation: StockRecommendation, use: Consumption) -> Demand:
    recommendation.basis, recommendation.issues = Basis.CONSUMPTION, len(use.sizes)
    return Demand(
        lambda days, between: engine.compound_demand(days / between, use.sizes),
        use.days / recommendation.issues,
        *engine.mtbf_bounds(use.days, recommendation.issues, CONFIDENCE),
    )


def curve_rows(curve: engine.StockCurve) -> list[dict[str, Any]]:
    columns = {
        "level": curve.levels,
        "holding_cost": curve.holding_costs,
        "shortage_cost": curve.shortage_costs,
        "cost": curve.costs,
        "stockout_probability": curve.stockout_probabilities,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)]


def _add_level(recommendation: StockRecommendation, demand: Demand, days: int) -> None:
    part, expected = recommendation.part, demand.within(days, demand.typical)
    recommendation.mean_demand = float(expected @ np.arange(len(expected)))
    minimum = int(part.minimum or 0)
    recommendation.minimum_stockout_probability = min(float(expected[minimum + 1 :].sum()), 1.0)
    if recommendation.missing:
        return
    recommendation.holding_cost = float(part.unit_cost or 0) * float(part.holding_rate) * days / DAYS_IN_A_YEAR
    if not days:
        recommendation.level, recommendation.cost, recommendation.stockout_probability = 0, 0.0, 0.0
        return
    costs = (recommendation.holding_cost, float(part.shortage_cost or 0))
    best = engine.optimal_stock(expected, *costs)
    recommendation.level, recommendation.cost, recommendation.stockout_probability = (
        best.level,
        best.cost,
        best.stockout_probability,
    )
    recommendation.curve = curve_rows(best)

    def yearly_saving(mass: Floats) -> float:
        present, proposed = (engine.stock_cost(mass, level, *costs) for level in (minimum, best.level))
        return (present - proposed) * DAYS_IN_A_YEAR / days

    recommendation.yearly_saving = yearly_saving(expected)
    if demand.shortest and demand.longest:
        try:
            edges = [demand.within(days, between) for between in (demand.longest, demand.shortest)]
        except engine.BadData:
            return  # A bound so wide that its demand is past the limit gives no range; the level stands.
        recommendation.level_low, recommendation.level_high = (
            engine.optimal_stock(mass, *costs).level for mass in edges
        )
        savings = [recommendation.yearly_saving, *map(yearly_saving, edges)]
        recommendation.saving_low, recommendation.saving_high = min(savings), max(savings)
