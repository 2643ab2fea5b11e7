"""Markov models in steps and in continuous time, and the queue of machines that wait for repairers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .checks import BoolArray, FloatArray
from .errors import BadData

SUM_TOLERANCE = 1e-6


def check_square(matrix: FloatArray, names: list[str]) -> None:
    if matrix.shape != (len(names), len(names)):
        raise BadData(
            "The matrix must have a row and a column for each of its %(count)s states.",
            "length-mismatch",
            count=len(names),
        )
    for name, row in zip(names, matrix, strict=True):
        if (row < 0).any():
            raise BadData("Row %(name)s has a negative entry.", "negative", name=name)


def transition_matrix(matrix: FloatArray, names: list[str], *, counts: bool = False) -> FloatArray:
    """The transition probabilities. A state that was never seen to be left is taken to stay."""
    check_square(matrix, names)
    totals = matrix.sum(axis=1)
    for name, total in zip(names, totals, strict=True):
        if not counts and abs(total - 1) > SUM_TOLERANCE:
            raise BadData("Row %(name)s sums to %(total)s, not to 1.", "bad-probability", name=name, total=total)
    matrix = matrix + np.diag(totals == 0)
    return matrix / matrix.sum(axis=1, keepdims=True)


def steady_state(rates: FloatArray) -> FloatArray | None:
    """The steady state, from the off-diagonal rates or chances. None where the long run depends on the start.

    Grassmann's elimination never subtracts, so rates that differ by many orders stay exact.
    """
    from scipy.sparse.csgraph import connected_components

    count, labels = connected_components(rates > 0, connection="strong")
    closed = [in_class for label in range(count) if not rates[np.ix_(in_class := labels == label, ~in_class)].any()]
    if len(closed) != 1:
        return None
    work, shares = rates[np.ix_(closed[0], closed[0])].astype(float), np.zeros(len(rates))
    for last in range(len(work) - 1, 0, -1):
        work[:last, last] /= work[last, :last].sum()
        work[:last, :last] += np.outer(work[:last, last], work[last, :last])
    weights = np.ones(len(work))
    for state in range(1, len(work)):
        weights[state] = weights[:state] @ work[:state, state]
    shares[closed[0]] = weights / weights.sum()
    return shares


def generator(rates: FloatArray) -> FloatArray:
    leaving = rates - np.diag(rates.diagonal())
    return leaving - np.diag(leaving.sum(axis=1))


def distributions(rates: FloatArray, start: FloatArray, horizon: float, steps: int) -> FloatArray:
    """At `steps` + 1 even times from 0 to the horizon."""
    from scipy.linalg import expm

    if np.abs(generator(rates)).max() * horizon > 1e12:
        raise BadData("The horizon cannot exceed 10^12 of the shortest stay.", "past-limit")
    step, rows = np.clip(expm(generator(rates) * horizon / steps), 0, 1), [start]
    for _ in range(steps):
        rows.append(rows[-1] @ step / (rows[-1] @ step).sum())
    return np.array(rows)


def mean_time_to_failure(rates: FloatArray, is_up: BoolArray, start: int) -> float:
    """The MTTF, as 1 / the frequency of failures when every failure restarts the system at once."""
    from scipy.sparse.csgraph import breadth_first_order

    if not is_up[start]:
        return 0.0
    working = rates * is_up * is_up[:, None]
    reached = breadth_first_order(working > 0, start, return_predecessors=False)
    failing, cycle = rates[reached][:, ~is_up].sum(axis=1), working[np.ix_(reached, reached)]
    cycle[:, 0] += failing
    shares = steady_state(cycle)
    return 1 / frequency if shares is not None and (frequency := float(shares @ failing)) else np.inf


@dataclass(frozen=True)
class PairPolicy:
    availability: float
    unavailability: float
    # The share of the time in which someone is repairing.
    repairing: float


def redundant_pair(failure_rate: float, repair_rate: float) -> dict[str, PairPolicy]:
    """Availability by repair policy. States count failed units; the fourth is one repaired, one under repair."""
    fail, mend = failure_rate, repair_rate
    models: dict[str, tuple[Any, list[int]]] = {
        "two_crews": ([[0, 2 * fail, 0], [mend, 0, fail], [0, 2 * mend, 0]], [1, 2]),
        "one_crew": ([[0, 2 * fail, 0], [mend, 0, fail], [0, mend, 0]], [1, 2]),
        "repair_on_system_failure": (
            [[0, 2 * fail, 0, 0], [0, 0, fail, 0], [0, 0, 0, mend], [mend, 0, fail, 0]],
            [2, 3],
        ),
    }
    found = {}
    for name, (rates, busy) in models.items():
        if (shares := steady_state(np.array(rates))) is not None:
            found[name] = PairPolicy(float(1 - shares[2]), float(shares[2]), float(shares[busy].sum()))
    return found


def machines_down(machines: int, failure_rate: float, repair_rate: float) -> FloatArray:
    """The mean number down with 1, 2... repairers. In logarithms, because the terms overflow past 170 machines."""
    down, crews = np.arange(1, machines + 1), np.arange(1, machines + 1)[:, None]
    steps = np.log(machines - down + 1) + np.log(failure_rate) - np.log(repair_rate) - np.log(np.minimum(down, crews))
    logs = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    return weights[:, 1:] @ down / weights.sum(axis=1)
