"""Simulates plants from known life distributions, runs the services and worker on them, and scores with scipy."""

from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from django.utils import timezone
from scipy import integrate, optimize, stats

from equipment import services
from equipment.models import Component, Equipment, EquipmentType, Failure
from inventory.models import Installation, Part
from inventory.services import installations, parts
from reliability.models import Advice, Assessment, Proposal, StockRecommendation
from reliability.pipeline.worker import refresh_stale

SCALE, HOURS_DOWN, HOUR = 1000.0, 4, timedelta(hours=1)
# The repair costs what planned work does, and the hours down add four times that.
PLANNED, FAILED = 100, 500
UNITS, LEAD_DAYS = 20, 10


class Score(NamedTuple):
    preventive: float
    excess: float
    saving_on_failure: float
    saving_on_mtbf: float
    range_holds: float


def _add_plants(prefix: str, lives: np.ndarray) -> Component:
    """Create a machine for each row of `lives`: its component's complete lives, then the age of the running one."""
    now, component = timezone.now(), services.components.save(Component(code=prefix, name=prefix), by=None)
    types = [EquipmentType(code=f"{prefix}-{n}", name="Simulated") for n in range(len(lives))]
    for kind in types:
        kind.pending_links["components"] = [component]
    services.equipment_types.save_all(types, by=None)
    ends = np.cumsum(lives + HOURS_DOWN, axis=1) - HOURS_DOWN
    machines = [
        Equipment(
            code=kind.code,
            name="Simulated",
            equipment_type=kind,
            commissioned_at=now - HOUR * life_ends[-1],
            downtime_cost=100,
        )
        for kind, life_ends in zip(types, ends, strict=True)
    ]
    services.machines.save_all(machines, by=None)
    failures = [
        Failure(
            equipment=machine,
            component=component,
            occurred_at=at,
            restored_at=at + HOUR * HOURS_DOWN,
            cost=PLANNED,
            repair_hours=0,
        )
        for machine, life_ends in zip(machines, ends, strict=True)
        for at in (now - HOUR * (life_ends[-1] - end) for end in life_ends[:-1])
    ]
    services.failures.save_all(failures, by=None)
    refresh_stale()
    return component


def score_policies(shape: float, failures: int, plants: int) -> Score:
    law, random = stats.weibull_min(shape, scale=SCALE), np.random.default_rng([failures, round(10 * shape)])
    lives = law.rvs((plants, failures + 1), random)
    lives[:, -1] = lives[:, -1] * random.random(plants) + HOURS_DOWN + 1
    component = _add_plants(f"S{shape}-{failures}", lives)

    def true_cost(age: float | None) -> float:
        if age is None:
            return FAILED / law.mean()
        return (PLANNED + (FAILED - PLANNED) * law.cdf(age)) / integrate.fixed_quad(law.sf, 0, age, n=40)[0]

    best = min(true_cost(None), optimize.minimize_scalar(true_cost, bounds=(1, 5 * SCALE)).fun)
    advice = list(Advice.objects.filter(component=component))
    acting = [item for item in advice if item.proposal in (Proposal.REPLACE, Proposal.OVERHAUL)]
    advised = float(np.mean([true_cost(item.amount) for item in advice]))
    at_mtbf = float(
        np.mean(
            [true_cost(assessment.mtbf) for assessment in Assessment.objects.filter(component=component).only("mtbf")]
        )
    )
    holds = [
        (item.saving_low or 0)
        <= item.basis["yearly_use"] * (true_cost(None) - true_cost(item.amount))
        <= (item.saving_high or 0)
        for item in acting
    ]
    savings = 1 - advised / true_cost(None), 1 - advised / at_mtbf
    return Score(len(acting) / plants, advised / best - 1, *savings, float(np.mean(holds or [0])))


def score_stock(count: int, failures: int = 30) -> tuple[float, float]:
    """The mean stated chance of running out, and the share of simulated lead times in which it happens."""
    law, random, now = stats.weibull_min(2.5, scale=SCALE), np.random.default_rng(count), timezone.now()
    kind = services.equipment_types.save(EquipmentType(code="CARRIER", name="Simulated"), by=None)
    machine = Equipment(code="CARRIER", name="Simulated", equipment_type=kind, commissioned_at=now - HOUR * 20 * SCALE)
    services.machines.save(machine, by=None)
    costs = {"unit_cost": Decimal(1000), "shortage_cost": Decimal(50), "lead_time_days": LEAD_DAYS}
    stocked = [Part(code=f"P{n}", name="Simulated", **costs) for n in range(count)]
    parts.save_all(stocked, by=None)
    fitted, ages = [], {}
    for part in stocked:
        # Each position has been renewed at each failure, for as long as it takes to see that many.
        ends = np.cumsum(law.rvs((UNITS, failures), random), axis=1)
        watched = np.sort(ends, axis=None)[failures - 1] + 1
        starts = np.pad(ends[:, :-1], ((0, 0), (1, 0)))
        ages[part.pk] = watched - np.where(starts < watched, starts, 0).max(axis=1)
        for start, end in zip(starts[starts < watched], ends[starts < watched], strict=True):
            life = Installation(part=part, equipment=machine, installed_at=now - HOUR * (watched - start))
            if end < watched:
                life.removed_at, life.removal_reason = now - HOUR * (watched - end), "failure"
            fitted.append(life)
    installations.save_all(fitted, by=None)
    refresh_stale()
    chances = []
    for level in StockRecommendation.objects.filter(part__in=stocked):
        age = ages[level.part_id]
        first = law.isf(law.sf(age) * random.random((400, UNITS))) - age
        times = np.cumsum([first, *law.rvs((2, 400, UNITS), random)], axis=0)
        chances.append((level.stockout_probability, np.mean((times <= 24 * LEAD_DAYS).sum(axis=(0, 2)) > level.level)))
    stated, seen = np.mean(np.array(chances, dtype=float), axis=0).tolist()
    return stated, seen
