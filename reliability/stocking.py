"""From a part's assessment and the ages of its fitted units to the stock that costs least."""

import numpy as np

from equipment.operation import Floats
from inventory.models import Part
from reliability import engine
from reliability.assessing import FEWEST_FAILURES
from reliability.models import Assessment, Basis, StockRecommendation
from reliability.populations import FittedUnits

DAYS_IN_A_YEAR = 365


def recommend(part: Part, assessment: Assessment, units: FittedUnits) -> StockRecommendation:
    advice = StockRecommendation(
        part=part,
        subject=assessment.subject,
        computed_at=assessment.computed_at,
        unit=assessment.unit,
        failures=assessment.failures,
        units_fitted=sum(units.counts),
    )
    if assessment.shape is not None and assessment.fitted_failures >= FEWEST_FAILURES:
        advice.basis, advice.shape, advice.scale = Basis.LIFE_MODEL, assessment.shape, assessment.scale
    elif assessment.mtbf is not None:
        advice.basis = Basis.FAILURE_RATE
    lacks = {
        "no-failure": not advice.basis,
        "lead-time": part.lead_time_days is None,
        "unit-cost": not part.unit_cost,
        "holding-rate": not part.holding_rate,
        "shortage-cost": part.shortage_cost is None,
    }
    advice.missing = [code for code, is_lacking in lacks.items() if is_lacking]
    if advice.basis and part.lead_time_days is not None:
        try:
            _add_level(advice, assessment, units, part.lead_time_days)
        except engine.BadData:
            advice.missing.append("demand-past-limit")
    return advice


def curve_rows(curve: engine.StockCurve) -> list[dict[str, float]]:
    columns = {
        "level": curve.levels,
        "holding_cost": curve.holding_costs,
        "shortage_cost": curve.shortage_costs,
        "cost": curve.costs,
        "stockout_probability": curve.stockout_probabilities,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)]


def _add_level(advice: StockRecommendation, assessment: Assessment, units: FittedUnits, days: int) -> None:
    horizons = days * np.array(units.daily_use)

    def demand(typical_life: float) -> Floats:
        """In one lead time, if the scale of the life model, or else the MTBF, is `typical_life`."""
        if not horizons.any():
            return np.ones(1)
        if advice.shape is None:
            return engine.poisson_demand(float(horizons @ units.counts) / typical_life)
        return engine.renewal_demand(engine.Weibull(advice.shape, typical_life), units.ages, horizons, units.counts)

    measure = "mtbf" if advice.shape is None else "scale"
    estimate, shortest, longest = (getattr(assessment, f"{measure}{edge}") for edge in ("", "_low", "_high"))
    expected = demand(estimate)
    advice.mean_demand = float(expected @ np.arange(len(expected)))
    if advice.missing:
        return
    part = advice.part
    advice.holding_cost = float(part.unit_cost or 0) * float(part.holding_rate) * days / DAYS_IN_A_YEAR
    if not days:
        advice.level, advice.cost, advice.stockout_probability = 0, 0.0, 0.0
        return
    costs = (advice.holding_cost, float(part.shortage_cost or 0))
    best = engine.optimal_stock(expected, *costs)
    advice.level, advice.cost, advice.stockout_probability = best.level, best.cost, best.stockout_probability
    advice.curve = curve_rows(best)
    if shortest and longest:
        try:
            advice.level_low, advice.level_high = (
                engine.optimal_stock(demand(life), *costs).level for life in (longest, shortest)
            )
        except engine.BadData:
            return  # A bound so wide that its demand is past the limit gives no range; the level stands.
