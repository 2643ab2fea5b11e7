"""The answers to the criticality form that the records can give. Safety, environment and quality are never guessed."""

from bisect import bisect_right
from datetime import timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.display import hours, money
from cmms.core.models import User
from cmms.core.services.tallies import Tally, add_tally
from equipment.models import CriticalityScore, Equipment, Failure
from equipment.models.criticality import ANSWERS, Production, Redundancy, RepairCost

YEARS_READ = 5
FEWEST_FAILURES = 3
# A bad failure is one that only a tenth exceed: the very worst on record is often a slip of the pen.
BAD_SHARE = 0.9
# Where each next answer begins: in hours down, and in times the plant's median repair.
DOWNTIME_STEPS, COST_STEPS = (2, 48), (0.5, 3, 10)


class Suggestion(NamedTuple):
    answer: str
    reason: str


def suggestions(machine: Equipment, user: User) -> dict[str, Suggestion]:
    """A sister machine's answers, improved on by the machine's own records."""
    failures = _recent_failures(user)
    from_records = {
        "production": _production(machine, failures),
        "repair_cost": _repair_cost(machine, failures, user),
        "redundancy": _redundancy(machine),
    }
    return _from_sister(machine, user) | {name: found for name, found in from_records.items() if found}


def _recent_failures(user: User) -> Any:
    since = timezone.now() - timedelta(days=365 * YEARS_READ)
    return Failure.objects.visible_to(user).filter(occurred_at__gte=since)


def _usual_cost(user: User) -> str:
    """The median, as text, which JSON keeps exactly."""
    return str(_quantile(_recent_failures(user).filter(cost__gt=0), "cost", 0.5) or "")


USUAL_COST = add_tally(Tally("usual-repair-cost", _usual_cost))


def _from_sister(machine: Equipment, user: User) -> dict[str, Suggestion]:
    scored = CriticalityScore.objects.visible_to(user).filter(equipment__equipment_type=machine.equipment_type_id)
    if not (sister := scored.exclude(equipment=machine).order_by("-updated_at").first()):
        return {}
    reason = _("As answered for %s, of the same type.") % sister.equipment.code
    return {name: Suggestion(getattr(sister, name), reason) for name in ANSWERS}


def _quantile(failures: Any, name: str, share: float) -> Any:
    if (count := failures.count()) < FEWEST_FAILURES:
        return None
    return failures.order_by(name).values_list(name, flat=True)[round(share * (count - 1))]


def _production(machine: Equipment, failures: Any) -> Suggestion | None:
    if machine.downtime_cost == 0:
        return Suggestion(Production.NONE, _("An hour down costs nothing, by its record."))
    ended = failures.filter(equipment=machine, restored_at__gt=F("occurred_at"))
    if not (down := _quantile(ended.annotate(down=F("restored_at") - F("occurred_at")), "down", BAD_SHARE)):
        return None
    length = down / timedelta(hours=1)
    answer = Production.values[1 + bisect_right(DOWNTIME_STEPS, length)]
    return Suggestion(answer, _("A bad failure has stopped it for %s.") % hours(length))


def _repair_cost(machine: Equipment, failures: Any, user: User) -> Suggestion | None:
    if not (bad := _quantile(failures.filter(equipment=machine, cost__gt=0), "cost", BAD_SHARE)):
        return None
    stored = USUAL_COST.latest(user)
    usual = Decimal((stored and stored.figures) or _usual_cost(user))
    reason = _("A bad repair of it has cost %(bad)s, and a usual one here costs %(usual)s.")
    answer = RepairCost.values[bisect_right(COST_STEPS, float(bad / usual))]
    return Suggestion(answer, reason % {"bad": money(bad), "usual": money(usual)})


def _redundancy(machine: Equipment) -> Suggestion | None:
    if order := machine.work_orders.exclude(standby_from=None).first():
        return Suggestion(Redundancy.PARTIAL, _("A standby took over during %s.") % order.reference)
    return None
