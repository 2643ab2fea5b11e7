"""What has happened since advice was applied, beside what it predicted."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from django.db.models import Sum
from django.utils import timezone

from equipment.operation import to_hours
from inventory.models import Movement, MovementKind
from inventory.valuation import USE
from reliability.advising.costs import Spending, load_jobs
from reliability.assessments.populations import Records
from reliability.keys import Topic
from reliability.models import AdviceKind, Decision


@dataclass(frozen=True)
class Compared:
    """An observed figure beside its prediction. `without` is what the former policy would have given."""

    seen: float
    predicted: float
    without: float | None


@dataclass(frozen=True)
class FollowUp:
    """The figures since a decision: failures and cost for an interval, demand and stockouts for stock."""

    days: float
    figures: dict[str, Compared]


def follow_up(decision: Decision) -> FollowUp | None:
    if not decision.is_applied or decision.kind == AdviceKind.CONDITION:
        return None
    days = (timezone.now() - decision.created_at) / timedelta(days=1)
    return FollowUp(days, _stock(decision, days) if decision.kind == AdviceKind.STOCK else _policy(decision))


def _stock(decision: Decision, days: float) -> dict[str, Compared]:
    basis, lead_times = decision.basis, days / (decision.basis["lead_time_days"] or 1)
    moved = Movement.objects.filter(part=decision.part_id, moved_at__gte=decision.created_at, reversal=None)
    used = -float(moved.filter(kind__in=USE).aggregate(total=Sum("change", default=0))["total"])
    emptied = moved.filter(kind=MovementKind.ISSUE, balance=0).count()
    chances = (lead_times * basis[name] for name in ("stockout_probability", "minimum_stockout_probability"))
    return {
        "demand": Compared(used + 0, lead_times * basis["mean_demand"], None),
        "stockouts": Compared(emptied, *chances),
    }


def _policy(decision: Decision) -> dict[str, Compared]:
    key, since, basis = Topic(decision.topic).population, to_hours(decision.created_at), decision.basis
    records = Records([key.subject], timezone.now())
    population = next((candidate for candidate in records.populations() if candidate.key == key), None)
    if population is None or "proposed" not in basis:
        return {}
    operated, failures = 0.0, 0
    for history in population.histories:
        lives, clock = history.lives[history.lives["ended"] >= since], history.operation.clock
        operated += float(
            np.clip(clock(lives["ended"]) - clock(since), 0, lives["time"] - lives["entry"]) @ lives["count"]
        )
        failures += int(lives["count"] @ lives["failed"])
    spending = Spending(population, load_jobs(records.operations), since=since)
    planned = sum(spending.planned(inspections=False)) + sum(spending.planned(inspections=True))
    seen = {"failures": failures, "cost": float(spending.repairs.sum() + spending.losses.sum()) + planned}
    years = operated / basis["yearly_use"]
    return {n: Compared(value, years * basis["proposed"][n], years * basis["present"][n]) for n, value in seen.items()}
