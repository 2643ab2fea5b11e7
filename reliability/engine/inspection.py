"""Inspection intervals, and their cost and profit rates."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .checks import FloatArray, positive
from .errors import BadData
from .life import Life, as_array
from .replacement import RepairCosts
from .searching import Optimum, ages_of, least

# Terms of a sum of R that are added one by one. The rest is an integral.
TERMS = 400


def inspection_probability(inspection_cost: float, costs: RepairCosts) -> float:
    """The chance of failing between two inspections that costs least."""
    if not positive(inspection_cost, "inspection cost") < costs.corrective - costs.preventive:
        raise BadData(
            "Inspecting cannot pay: an inspection must cost less than a failure adds to a planned repair.", "no-gain"
        )
    return math.sqrt(inspection_cost / (costs.corrective - costs.preventive))


def inspection_times(life: Life, probability: float, count: int) -> FloatArray:
    """The ages at which to inspect. Inspection i falls where R = (1 - probability)^i."""
    return life.age_at(-math.log1p(-probability) * np.arange(1, count + 1))


def inspected_cost_rate(life: Life, probability: ArrayLike, inspection_cost: float, costs: RepairCosts) -> FloatArray:
    """The cost rate when a life takes 1 / probability inspections, which miss its failure with that probability."""
    chance = as_array(probability)
    return (inspection_cost / chance + costs.preventive + chance * (costs.corrective - costs.preventive)) / life.mean


def inspections_in_a_life(life: Life, interval: ArrayLike) -> FloatArray:
    """The sum of R(k x interval) from k = 0."""
    step = as_array(interval)
    tail = np.maximum(life.mean - life.mean_uptime((TERMS - 0.5) * step), 0) / step
    return 1 + life.reliability(step[..., None] * np.arange(1, TERMS)).sum(axis=-1) + tail


def inspection_profit(life: Life, profit_rate: float, inspection_cost: float, repair_cost: float) -> Optimum:
    """The most profitable interval. Costs are net profit negated. Never inspecting earns nothing in the long run."""

    def loss(interval: FloatArray) -> FloatArray:
        spent = repair_cost * life.unreliability(interval) + inspection_cost
        return (spent - profit_rate * life.mean_uptime(interval)) / interval

    return least(loss, ages_of(life), 0.0)


def hidden_failure_cost(life: Life, inspection_cost: float, undetected_rate: float, repair_cost: float) -> Optimum:
    def cost(interval: FloatArray) -> FloatArray:
        count = inspections_in_a_life(life, interval)
        cycle = interval * count
        return (inspection_cost * count + undetected_rate * (cycle - life.mean) + repair_cost) / cycle

    # A narrow life makes the cost a saw, with a tooth at each whole fraction of the life.
    teeth = np.outer(1 / np.arange(1, 41), life.quantile([0.5, 0.8, 0.9, 0.97, 0.99, 0.999, 0.99999])).ravel()
    return least(cost, np.concatenate([ages_of(life), life.mean * np.geomspace(1e-3, 3, 300), teeth]), undetected_rate)
