"""The stock level that costs least over one lead time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, IntArray, non_negative, non_negative_column, positive
from .errors import BadData

LEVELS_EACH_SIDE = 30
FEWEST_LEVELS_EACH_SIDE = 5


@dataclass(frozen=True, eq=False)
class StockCurve:
    """The best level, and the curve around it. A stockout is a demand above the level."""

    level: int
    cost: float
    mean_demand: float
    stockout_probability: float
    levels: IntArray
    costs: FloatArray
    holding_costs: FloatArray
    shortage_costs: FloatArray
    stockout_probabilities: FloatArray


@np.errstate(over="ignore")
def optimal_stock(demand: ArrayLike, holding_cost: float, shortage_cost: float) -> StockCurve:
    """Minimise `holding_cost` x expected surplus + `shortage_cost` x expected shortfall. Ties go to less stock."""
    holding_cost, shortage_cost = positive(holding_cost, "holding cost"), non_negative(shortage_cost, "shortage cost")
    mass = non_negative_column(demand, "probability")
    if abs(mass.sum() - 1) > 1e-6:
        raise BadData("The probabilities of the demand must add up to 1.", "bad-probability")
    mass /= mass.sum()
    # Each tail is summed from its own end, which keeps small probabilities exact.
    covered = np.cumsum(mass)
    stockout = np.minimum(np.append(np.cumsum(mass[:0:-1])[::-1], 0.0), 1.0)
    surplus = np.append(0.0, np.cumsum(covered[:-1]))
    shortfall = np.cumsum(stockout[::-1])[::-1]
    level = int(np.argmax(holding_cost * covered >= shortage_cost * stockout))

    mean = float(shortfall[0])
    levels = _chart_levels(level, deviation=math.sqrt(np.sum(mass * (np.arange(len(mass)) - mean) ** 2)))
    listed = np.minimum(levels, len(mass) - 1)
    holding_costs = holding_cost * (surplus[listed] + (levels - listed)).astype(np.float64)
    shortage_costs = shortage_cost * shortfall[listed]
    costs = holding_costs + shortage_costs
    if not np.isfinite(costs).all():
        raise BadData("The costs are too large to compute.", "past-limit")
    return StockCurve(
        level=level,
        cost=float(costs[levels == level][0]),
        mean_demand=mean,
        stockout_probability=float(stockout[level]),
        levels=levels,
        costs=costs,
        holding_costs=holding_costs,
        shortage_costs=shortage_costs,
        stockout_probabilities=stockout[listed],
    )


def stock_cost(demand: FloatArray, level: int, holding_cost: float, shortage_cost: float) -> float:
    """The expected cost of any level."""
    surplus = level - np.arange(len(demand))
    return float(demand @ np.where(surplus > 0, holding_cost * surplus, -shortage_cost * surplus))


def _chart_levels(level: int, deviation: float) -> IntArray:
    """The levels to chart: three deviations each side of the optimum, in strides if there are too many."""
    reach = max(FEWEST_LEVELS_EACH_SIDE, math.ceil(3 * deviation))
    if level <= LEVELS_EACH_SIDE:
        return np.arange(level + min(reach, LEVELS_EACH_SIDE) + 1)
    stride = math.ceil(reach / LEVELS_EACH_SIDE)
    levels = level + stride * np.arange(-(reach // stride), reach // stride + 1)
    return levels[levels >= 0]
