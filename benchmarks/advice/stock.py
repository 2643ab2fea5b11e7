"""The stated chance of running out of a part with a life model, against a simulation."""

from datetime import timedelta
from decimal import Decimal

import numpy as np
from django.utils import timezone
from scipy import stats

from equipment import services
from equipment.models import Equipment, EquipmentType
from inventory.models import Installation, Part
from inventory.services import installations, parts
from reliability.models import StockRecommendation
from reliability.pipeline.worker import refresh_stale

SCALE, HOUR = 1000.0, timedelta(hours=1)
UNITS, LEAD_DAYS = 20, 10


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
