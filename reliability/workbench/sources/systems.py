"""Inputs for risk and availability analyses, from the assessments of a machine, a type or a location."""

from typing import Any

from django.db.models import Avg, Count, Sum
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.display import exact, hours
from cmms.core.errors import RuleBroken
from cmms.core.models import Location, User
from cmms.core.serializers import Input
from equipment.models import HOURS, Equipment, EquipmentType
from inventory.models import Installation, Part
from inventory.reordering import with_amounts
from reliability import engine
from reliability.assessments.figures import FEWEST_FAILURES
from reliability.models import Assessment, Scope
from reliability.reports import Figure
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.block_diagram import MOST_UNITS
from reliability.workbench.analyses.fmeca import RATINGS
from reliability.workbench.fmeca import SeenRates
from reliability.workbench.sources.base import Drawn, source
from workorders.models import Trade
from workorders.services.labour import Rates

Owner = Equipment | EquipmentType | Location


def machines_of(owner: Owner, user: User) -> Any:
    machines = Equipment.objects.visible_to(user).exclude(retired_at__lte=timezone.now())
    if isinstance(owner, Location):
        return machines.filter(location__in=Location.objects.ids_within([owner.pk]))
    return machines.filter(pk=owner.pk) if isinstance(owner, Equipment) else machines.filter(equipment_type=owner)


def _assessed(owner: Owner, user: User) -> Any:
    assessments = Assessment.objects.filter(scope=Scope.EQUIPMENT, equipment__in=machines_of(owner, user))
    return assessments.select_related("equipment").defer("lives", "months").order_by("equipment__key")


def _law(assessment: Assessment) -> engine.Life:
    """The life law in hours. Where none can be relied on, an exponential with the MTBF stands in."""
    is_sound = (
        assessment.unit == HOURS and assessment.fitted_failures >= FEWEST_FAILURES and not assessment.follows_power_law
    )
    life = assessment.advised_life if is_sound else None
    return life or engine.Exponential((assessment.hours_run or assessment.operating_time) / assessment.failures)


def _used(assessments: Any) -> list[Figure]:
    return [
        Figure(str(assessment), _("Failures: %s") % exact(assessment.failures), url=assessment.get_absolute_url())
        for assessment in assessments[:30]
    ]


def _required(found: list[Any]) -> list[Any]:
    if not found:
        raise RuleBroken(gettext("Its records hold too few failures with their restart times."))
    return found


def usual_wage() -> float | None:
    ids = list(Trade.objects.values_list("pk", flat=True))
    rates = Rates(ids)
    known = [float(rate) for pk in ids if (rate := rates.on(pk, timezone.localdate()))]
    return sum(known) / len(known) if known else None


def _pooled_rates(owner: Owner, user: User) -> tuple[dict[str, Any], list[Figure]]:
    known = _required(list(_assessed(owner, user).exclude(mttr=None).filter(mttr__gt=0, hours_run__gt=0)))
    run, failures = _assessed(owner, user).aggregate(Sum("hours_run"), Sum("failures")).values()
    mttr = sum(assessment.mttr * assessment.known_downtimes for assessment in known) / sum(
        assessment.known_downtimes for assessment in known
    )
    cost = machines_of(owner, user).aggregate(mean=Avg("downtime_cost"))["mean"]
    given = {
        "failure_rate": failures / run,
        "repair_rate": 1 / mttr,
        "wage": usual_wage(),
        "downtime_cost": cost and float(cost),
    }
    wage = Figure(_("Wage"), _("The mean of the trades' rates today"), url=registry.kind_of(Trade).url("list"))
    return given, [Figure(_("MTBF"), hours(run / failures)), Figure(_("MTTR"), hours(mttr)), wage, *_used(known)]


@source("redundancy-policies", Equipment, EquipmentType)
def pair(owner: Owner, user: User) -> Drawn:
    return Drawn(*_pooled_rates(owner, user))


@source("crew-size", EquipmentType, Location)
def fleet(owner: Owner, user: User) -> Drawn:
    given, evidence = _pooled_rates(owner, user)
    return Drawn(given | {"machines": machines_of(owner, user).count()}, evidence)


@source("block-diagram", Location)
def line(place: Location, user: User) -> Drawn:
    """A block diagram of the location's machines in series, for the user to arrange."""
    known = _required(list(_assessed(place, user).filter(mttr__gt=0, hours_run__gt=0)[:MOST_UNITS]))
    blocks = [
        {"name": assessment.equipment.code, "life": _law(assessment).law(), "repair": assessment.mttr}
        for assessment in known
    ]
    cost = max(float(assessment.equipment.downtime_cost or 0) for assessment in known)
    return Drawn({"blocks": blocks, "downtime_cost": cost}, _used(known))


@source("block-diagram", Equipment)
def machine_and_its_spares(machine: Equipment, user: User) -> Drawn:
    [whole] = _required(list(_assessed(machine, user).filter(mttr__gt=0)))
    fitted = Installation.objects.filter(equipment=machine, removed_at=None).order_by()
    counts = dict(fitted.values_list("part").annotate(Count("pk")))
    stocked = {part.pk: part for part in with_amounts(Part.objects.filter(pk__in=counts), user)}
    known = list(
        Assessment.objects.filter(scope=Scope.PART, part__in=counts, unit=HOURS, mtbf__gt=0).select_related("part")
    )
    blocks = [
        {"name": part.code, "life": _law(life).law(), "repair": whole.mttr, "count": counts[part.pk]}
        | {"spares": int(part.available), "lead_time": 24 * (part.lead_time_days or 0)}
        for life in known
        if (part := stocked[life.part_id])
    ]
    # The failures that its parts do not account for.
    rest = whole.failures / (whole.hours_run or 1) - sum(counts[life.part_id] / (life.mtbf or 1) for life in known)
    blocks += [{"name": gettext("Other failures"), "life": 1 / rest, "repair": whole.mttr}] if rest > 0 else []
    return Drawn(
        {"blocks": blocks, "method": "simulation", "downtime_cost": float(machine.downtime_cost or 0)},
        _used([whole, *known]),
    )


class Mission(Input):
    mission = inputs.Positive(_("Hours of the mission"), default=168)


@source("fault-tree", Equipment, EquipmentType, Location, selection=Mission)
def events(owner: Owner, user: User, mission: float) -> Drawn:
    """A fault tree in which each event is that a new or just repaired unit fails within the mission."""
    if isinstance(owner, Location):
        named = {
            assessment.equipment.code: assessment
            for assessment in _assessed(owner, user).filter(hours_run__gt=0, failures__gt=0)[:MOST_UNITS]
        }
    else:
        kind = owner.equipment_type_id if isinstance(owner, Equipment) else owner.pk
        found = Assessment.objects.visible_to(user).filter(
            scope=Scope.COMPONENT, equipment_type=kind, hours_run__gt=0, failures__gt=0
        )
        named = {
            assessment.component.name: assessment for assessment in found.select_related("component", "equipment_type")
        }
    chances = {
        name: float(_law(assessment).unreliability(mission)) for name, assessment in _required(list(named.items()))
    }
    gates = {gettext("%s stops") % owner.code: {"kind": "or", "inputs": list(chances)}}
    return Drawn(
        {"gates": gates, "events": chances}, [Figure(_("Mission"), hours(mission)), *_used(list(named.values()))]
    )


@source("fmeca", EquipmentType)
def worksheet(kind: EquipmentType, user: User) -> Drawn:
    seen, rows = SeenRates(kind), list(kind.fmeca_rows.select_related("component", "mode"))
    names = [*RATINGS, *(f"{name}_after" for name in RATINGS), "action"]
    modes = [
        {"mode": str(row), "yearly_rate": seen.of(row), **{n: getattr(row, n) or None for n in names}}
        for row in rows
        if row.risk
    ]
    if not modes:
        raise RuleBroken(gettext("Rate some rows on this type's FMECA tab first."))
    rated = _("Rows rated: %(rated)d of %(all)d") % {"rated": len(modes), "all": len(rows)}
    return Drawn(
        {"modes": modes}, [Figure(_("Worksheet"), rated, url=registry.kind_of(EquipmentType).url("fmeca", kind.pk))]
    )
