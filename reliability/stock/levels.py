"""Recommends the stock level that costs least, and compares it with the part's present minimum."""

import math
from contextlib import suppress
from decimal import Decimal
from typing import Any

from equipment.instants import DAYS_IN_A_YEAR
from inventory.models import Part
from reliability import engine
from reliability.assessments.lives import Rows
from reliability.models import Assessment, Basis, StockRecommendation
from reliability.stock.consumption import Consumption
from reliability.stock.demands import Demand, from_assumed_life, from_issues, from_lives
from reliability.stock.unfailed import Unfailed

# One issue to a machine, such as its first fitting, does not show that the part always goes out in such sets.
FEWEST_SETS = 2
COSTS = {"unit-cost", "holding-rate", "shortage-cost"}


def recommend(
    part: Part,
    assessment: Assessment,
    units: Rows,
    use: Consumption | None,
    *,
    pack_size: Decimal | None = None,
    unfailed: Unfailed | None = None,
    issued: Consumption | None = None,
    criticality: str = "",
) -> StockRecommendation:
    """`use` is the demand of a part without installations. `issued`, for one with them, only tells its sets.

    `criticality` is the class of its most critical scored machine.
    """
    recommendation = StockRecommendation(
        part=part,
        subject=assessment.subject,
        computed_at=assessment.computed_at,
        unit=assessment.unit,
        failures=assessment.failures,
        units_fitted=int(units["count"].sum()),
        minimum=part.minimum,
        criticality=criticality,
        pack_size=float(pack_size or 1),
    )
    demand = from_lives(recommendation, assessment, units) or (use and from_issues(recommendation, use))
    if not demand and unfailed:
        recommendation.units_listed = unfailed.units_listed
        demand = from_assumed_life(recommendation, unfailed)
    if use and recommendation.basis == Basis.CONSUMPTION:
        recommendation.set_size = use.set_size
    elif issued and len(issued.sizes) >= FEWEST_SETS:
        recommendation.set_size = issued.set_size
    can_assume = bool(unfailed and recommendation.units_fitted + recommendation.units_listed)
    lacks = {
        "no-failure": not demand and not can_assume,
        "assumed-life": not demand and can_assume,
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
    part, minimum = recommendation.part, int(recommendation.minimum or 0)
    # Levels are whole units, and so is a pack of 2.5 litres here.
    sizes = {"pack": max(round(recommendation.pack_size), 1), "set_size": recommendation.set_size}
    shelf = engine.Shelf(demand.within(days, demand.typical), **sizes)
    recommendation.mean_demand = shelf.mean_demand
    recommendation.minimum_stockout_probability = float(shelf.stockout_probability(minimum))
    recommendation.minimum_fill_rate = _fill_rates(shelf, [minimum])[0]
    service_level = recommendation.service_level
    if recommendation.missing:
        if service_level and COSTS.issuperset(recommendation.missing):
            _add_level_without_costs(recommendation, shelf, service_level)
        return
    yearly_holding = float(part.unit_cost or 0) * float(part.holding_rate)
    recommendation.holding_cost = yearly_holding * days / DAYS_IN_A_YEAR
    if not days:
        recommendation.level, recommendation.cost, recommendation.stockout_probability = 0, 0.0, 0.0
        present, proposed = (yearly_holding * shelf.surplus([minimum, 0])).tolist()
        recommendation.minimum_yearly_cost, recommendation.yearly_saving = present, present - proposed
        return
    holding, shortage = recommendation.holding_cost, float(part.shortage_cost or 0)

    def floor(case: engine.Shelf) -> int:
        return case.least_level(service_level) if service_level else 0

    best = engine.optimal_stock(shelf.mass, holding, shortage, **sizes, at_least=floor(shelf))
    if service_level and (cheapest := shelf.cheapest(holding, shortage)) < best.level:
        recommendation.cheapest_level = cheapest
    recommendation.level, recommendation.cost = best.level, best.cost
    recommendation.stockout_probability = best.stockout_probability
    recommendation.fill_rate, *fill_rates = _fill_rates(shelf, [best.level, *best.levels])
    recommendation.curve = [row | {"fill_rate": rate} for row, rate in zip(curve_rows(best), fill_rates, strict=True)]
    lead_times, compared = _lead_times_a_year(demand, days, shelf.mean_demand), [minimum, best.level]

    def yearly_costs(case: engine.Shelf) -> list[float]:
        return (lead_times * (holding * case.surplus(compared) + shortage * case.shortfall(compared))).tolist()

    present, proposed = yearly_costs(shelf)
    # Only a level that a service level holds up can cost more than the present minimum.
    saving = max(present - proposed, 0.0) if recommendation.cheapest_level is None else present - proposed
    recommendation.minimum_yearly_cost, recommendation.yearly_saving = present, saving
    if demand.shortest and demand.longest:
        try:
            edges = [engine.Shelf(demand.within(days, time), **sizes) for time in (demand.longest, demand.shortest)]
        except engine.BadData:
            return  # A bound so wide that its demand is past the limit gives no range; the level stands.
        levels = [best.level, *(max(edge.cheapest(holding, shortage), floor(edge)) for edge in edges)]
        recommendation.level_low, recommendation.level_high = min(levels), max(levels)
        savings = [recommendation.yearly_saving, *(now - then for now, then in map(yearly_costs, edges))]
        recommendation.saving_low, recommendation.saving_high = min(savings), min(max(savings), present)


def _add_level_without_costs(recommendation: StockRecommendation, shelf: engine.Shelf, service_level: float) -> None:
    """A service level can call for more stock. Only the costs could call for less."""
    level = recommendation.level = max(shelf.least_level(service_level), math.ceil(recommendation.minimum or 0))
    recommendation.stockout_probability = float(shelf.stockout_probability(level))
    recommendation.fill_rate = _fill_rates(shelf, [level])[0]


def _fill_rates(shelf: engine.Shelf, levels: list[int]) -> list[float | None]:
    """Where nothing is needed, there is no share of needs."""
    return shelf.fill_rate(levels).tolist() if shelf.mean_demand else [None] * len(levels)


def _lead_times_a_year(demand: Demand, days: int, mean_demand: float) -> float:
    """How often a year can repeat the coming lead time: units that are about to fail do so once, not every week."""
    lead_times = DAYS_IN_A_YEAR / days
    if demand.follows_ages and mean_demand and lead_times > 1:
        with suppress(engine.BadData):
            return min(lead_times, demand.mean_within(DAYS_IN_A_YEAR) / mean_demand)
    return lead_times
