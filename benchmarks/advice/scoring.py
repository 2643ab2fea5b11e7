"""Lets the worker advise on simulated plants, and costs that advice against each plant's true law."""

from typing import NamedTuple
from zlib import crc32

import numpy as np

from benchmarks.advice.records import add_plants, site_code
from benchmarks.advice.scenarios import Scenario
from reliability.models import Advice, Proposal
from reliability.pipeline.worker import refresh_stale

HARM = 1.03


class Score(NamedTuple):
    """Costs are shares above the true optimum's."""

    failures: float
    advised: float
    unchanged: float
    harmed: float
    # For each stated saving, whether its range holds the true one.
    ranges_hold: list[bool]


def score(scenario: Scenario, plants: int) -> Score:
    seed = crc32(scenario.name.encode())
    component = add_plants(scenario, f"S{seed:X}", plants, np.random.default_rng(seed))
    refresh_stale()
    advice, before = (
        list(Advice.objects.filter(component=component)),
        scenario.cost([scenario.plan] * len(scenario.laws)),
    )
    after = np.array([_true_cost(scenario, component.code, item) or before for item in advice])
    holds = [
        bool(item.saving_low <= item.basis["yearly_use"] * (before - cost) <= item.saving_high)
        for item, cost in zip(advice, after, strict=True)
        if item.saving_low is not None and item.saving_high is not None
    ]
    failures, least = float(np.mean([item.failures for item in advice])), scenario.least_cost
    return Score(failures, after.mean() / least - 1, before / least - 1, float(np.mean(after > HARM * before)), holds)


def _true_cost(scenario: Scenario, code: str, advice: Advice) -> float | None:
    """None where the advice changes nothing."""
    if advice.proposal == Proposal.OVERHAUL:
        return scenario.cost_by_the_clock(advice.amount or 0)
    if advice.proposal not in (Proposal.REPLACE, Proposal.STOP):
        return None
    by_site = {site["location"]: site["amount"] for site in advice.by_location}
    return scenario.cost([by_site.get(site_code(code, law), advice.amount) for law in range(len(scenario.laws))])
