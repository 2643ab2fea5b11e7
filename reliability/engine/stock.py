"""The stock level that costs least over one lead time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, IntArray, count_column, non_negative, non_negative_column, positive
from .errors import BadData

LEVELS_EACH_SIDE = 30
FEWEST_LEVELS_EACH_SIDE = 5
ROUNDING = 1e-9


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


class Shelf:
    """What each minimum gives against one lead time's demand, when parts are ordered by the `pack`.

    Stock on hand plus on order is then equally likely to be any amount from the minimum to just under a pack more.
    Where parts leave in sets, it moves only in steps that divide both the set and the pack.
    """

    def __init__(self, demand: ArrayLike, pack: int = 1, set_size: int = 1) -> None:
        mass = non_negative_column(demand, "probability")
        if abs(mass.sum() - 1) > 1e-6:
            raise BadData("The probabilities of the demand must add up to 1.", "bad-probability")
        pack, self.set_size = (int(size) for size in count_column([pack, set_size], 2))
        self.step = math.gcd(pack, self.set_size)
        self.positions = pack // self.step
        self.mass = mass / mass.sum()
        # Each tail is summed from its own end, which keeps small probabilities exact.
        self._covered = self.mass.cumsum()
        self._stockout = np.minimum(_sums_above(self.mass), 1.0)
        self._shortfall = self._stockout[::-1].cumsum()[::-1]
        self.mean_demand = float(self._shortfall[0])

    def stockout_probability(self, levels: ArrayLike) -> FloatArray:
        """The chance that the demand in a lead time is more than the stock."""
        return np.minimum(self._over_a_pack(self._stockout, levels), 1.0)

    def fill_rate(self, levels: ArrayLike) -> FloatArray:
        """The share of units that are handed out at once. A job that gets only some of its units counts as unmet.

        A need finds the stock less what others took in the last lead time. With its own units, that is the demand
        weighted by its size: exactly so for jobs that come at random, at a known or an unknown rate.
        """
        unmet = self._over_a_pack(_sums_above(self.mass * np.arange(len(self.mass))), levels)
        share = np.clip(1 - unmet / (self.mean_demand or 1), 0, 1)
        return np.where(share > ROUNDING, share, 0.0)

    def shortfall(self, levels: ArrayLike) -> FloatArray:
        """The units to expect to be missing at the end of a lead time."""
        return self._over_a_pack(self._shortfall, levels)

    def surplus(self, levels: ArrayLike) -> FloatArray:
        """The units to expect on the shelf at the end of a lead time."""
        least = self._least_stock(levels)
        if self.positions == 1:
            listed = np.minimum(least, len(self.mass) - 1)
            return np.concatenate([[0.0], self._covered[:-1].cumsum()])[listed] + (least - listed)
        return np.maximum(least + self.step * (self.positions - 1) / 2 - self.mean_demand + self.shortfall(levels), 0)

    def cheapest(self, holding_cost: float, shortage_cost: float) -> int:
        """The whole number of sets that costs least. Ties go to less stock."""
        if self.positions == self.set_size == 1:
            return int(np.argmax(holding_cost * self._covered >= shortage_cost * self._stockout))
        levels = np.arange(0, len(self.mass) + self.set_size, self.set_size)
        return int(levels[np.argmin(holding_cost * self.surplus(levels) + shortage_cost * self.shortfall(levels))])

    def least_level(self, service_level: float) -> int:
        """The fewest whole sets that last through a lead time with this probability."""
        levels = np.arange(0, len(self.mass) + self.set_size, self.set_size)
        return int(levels[np.argmax(self.stockout_probability(levels) <= 1 - service_level + ROUNDING)])

    def _least_stock(self, levels: ArrayLike) -> IntArray:
        return -(-np.asarray(levels, np.int64) // self.step) * self.step

    def _over_a_pack(self, by_stock: FloatArray, levels: ArrayLike) -> FloatArray:
        """The mean of a figure over the stocks that each level leads to. The figure is zero past its last value."""
        reached, first = np.concatenate([by_stock[:: self.step], [0.0]]), self._least_stock(levels) // self.step
        if self.positions == 1:
            return reached.take(first, mode="clip")
        tails = np.cumsum(reached[::-1])[::-1]
        return (tails.take(first, mode="clip") - tails.take(first + self.positions, mode="clip")) / self.positions


@np.errstate(over="ignore", invalid="ignore")
def optimal_stock(
    demand: ArrayLike, holding_cost: float, shortage_cost: float, *, pack: int = 1, set_size: int = 1, at_least: int = 0
) -> StockCurve:
    """Minimise `holding_cost` x expected surplus + `shortage_cost` x expected shortfall. Ties go to less stock.

    The level is a multiple of `set_size`, and the minimum at which a whole `pack` is ordered. `at_least`, such a
    multiple too, holds it up.
    """
    holding_cost, shortage_cost = positive(holding_cost, "holding cost"), non_negative(shortage_cost, "shortage cost")
    shelf = Shelf(demand, pack, set_size)
    level = max(shelf.cheapest(holding_cost, shortage_cost), at_least)
    deviation = math.sqrt(np.sum(shelf.mass * (np.arange(len(shelf.mass)) - shelf.mean_demand) ** 2))
    levels = set_size * _chart_levels(level // set_size, deviation / set_size)
    holding_costs, shortage_costs = holding_cost * shelf.surplus(levels), shortage_cost * shelf.shortfall(levels)
    costs, stockouts = holding_costs + shortage_costs, shelf.stockout_probability(levels)
    if not np.isfinite(costs).all():
        raise BadData("The costs are too large to compute.", "past-limit")
    return StockCurve(
        level=level,
        cost=float(costs[levels == level][0]),
        mean_demand=shelf.mean_demand,
        stockout_probability=float(stockouts[levels == level][0]),
        levels=levels,
        costs=costs,
        holding_costs=holding_costs,
        shortage_costs=shortage_costs,
        stockout_probabilities=stockouts,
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


def _sums_above(values: FloatArray) -> FloatArray:
    return np.concatenate([values[:0:-1].cumsum()[::-1], [0.0]])
