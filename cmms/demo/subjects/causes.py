"""Two root-cause analyses: a finished one whose actions really cut the failure rate, and one that is under way."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from random import Random

from django.utils import timezone

from cmms.core.access import Role
from cmms.demo.catalogue.specs import YEAR
from cmms.demo.quarry import Quarry
from equipment import services as plant
from equipment.models import Component, Equipment, EquipmentType, Failure, Remedy
from reliability.causes import services
from reliability.models import CauseAnalysis, Countermeasure, PossibleCause, Why
from reliability.models.causes import Trigger
from workorders.models import Status, WorkKind, WorkOrder
from workorders.services.orders import orders

# The wash pump's gland fails at random. Times are hours from now, and the means are the simulated truth.
COMMISSIONED, MENDED = -4 * YEAR, -1.5 * YEAR
MEAN_BEFORE, MEAN_AFTER = 1000, 8000
REPAIR_HOURS, DAY = 3, 24

GLAND_WHYS = (
    "The packing wears through in a few weeks.",
    "Grit gets between the packing and the sleeve.",
    "The gland is flushed with the water that the pump lifts from the settling pond.",
    "The clean flush line was cut when the belt was moved, and nobody was asked to put it back.",
)
GLAND_CAUSES = (
    ("machine", "No clean flush to the gland", True),
    ("machine", "Scored sleeve", False),
    ("method", "No check of services after a machine is moved", True),
    ("material", "Cheaper packing", False),
    ("people", "Gland tightened too far", False),
    ("measurement", "Flush flow is not shown", False),
    ("environment", "Pond silts up after rain", False),
)
FRAME_WHYS = (
    "The pivot bracket cracks beside the last weld.",
    "Each weld is made on site, with no preheating, over the old crack.",
    "The truck is never released for long enough to fit a new bracket.",
)
FRAME_CAUSES = (
    ("machine", "Bracket weakened by many welds", True),
    ("method", "Welded without preheating", False),
    ("material", "Electrodes stored damp", False),
    ("measurement", "Loads are not weighed", False),
    ("environment", "Potholes on the haul road", False),
)


def add_cause_analyses(quarry: Quarry) -> None:
    _add_finished(quarry)
    truck, frame = quarry.machines["TRK-03"], quarry.components["frame"]
    latest = Failure.objects.filter(equipment=truck, component=frame).latest("occurred_at")
    analysis = _add_analysis(quarry, services.draft_for(latest, trigger=Trigger.REPEATS), FRAME_WHYS, FRAME_CAUSES)
    due = quarry.today + timedelta(days=21)
    texts = ("Cut out the pivot bracket and fit a new one", "Write a welding procedure with preheating")
    actions = [Countermeasure(analysis=analysis, text=text, due_on=due) for text in texts]
    quarry.store(services.countermeasures, actions, by=Role.PLANNER)


def _add_finished(quarry: Quarry) -> None:
    pump, gland = _add_pump(quarry)
    random = quarry.simulation.random("wash pump")
    hours = [
        *_failure_hours(random, COMMISSIONED, MENDED, MEAN_BEFORE),
        *_failure_hours(random, MENDED, -DAY, MEAN_AFTER),
    ]
    failures = [
        Failure(
            equipment=pump,
            component=gland,
            occurred_at=quarry.instant(hour),
            restored_at=quarry.instant(hour + REPAIR_HOURS),
            description="Gland leaks, repacked",
            remedy=Remedy.NEW_PART,
            cost=Decimal(random.randrange(180, 260)),
        )
        for hour in hours
    ]
    quarry.store(plant.failures, failures, by=Role.TECHNICIAN)
    last = [failure for failure in failures if failure.occurred_at < quarry.instant(MENDED - 14 * DAY)][-1]
    draft = services.draft_for(last, opened_at=last.restored_at, closed_at=quarry.instant(MENDED + 7 * DAY))
    draft.conclusion = "Grit in the flush water wore the packing. The gland has clean water again."
    analysis = _add_analysis(quarry, draft, GLAND_WHYS, GLAND_CAUSES)
    order = WorkOrder(
        title="Lay a clean flush line to the gland",
        equipment=pump,
        component=gland,
        kind=WorkKind.IMPROVEMENT,
        status=Status.ACCEPTED,
        accepted_at=quarry.instant(MENDED + DAY),
        completed_at=quarry.instant(MENDED),
        material_cost=Decimal(640),
    )
    quarry.store(orders, [order], by=Role.PLANNER)
    listed_on = timezone.localdate(quarry.instant(MENDED - 3 * DAY))
    actions = [
        Countermeasure(analysis=analysis, text=order.title, order=order),
        Countermeasure(analysis=analysis, text="Add services to the checklist for moving a belt", done_on=listed_on),
    ]
    quarry.store(services.countermeasures, actions, by=Role.PLANNER)


def _add_pump(quarry: Quarry) -> tuple[Equipment, Component]:
    gland = Component(code="gland", name="Gland")
    quarry.store(plant.components, [gland], by=Role.PLANNER)
    kind = EquipmentType(code="WSH", name="Belt-wash pump")
    kind.pending_links["components"] = [gland]
    quarry.store(plant.equipment_types, [kind], by=Role.PLANNER)
    pump = Equipment(
        code="WSH-01",
        name="Belt-wash pump",
        equipment_type=kind,
        location=quarry.locations["YARD"],
        commissioned_at=quarry.instant(COMMISSIONED),
        downtime_cost=Decimal(30),
    )
    quarry.store(plant.machines, [pump], by=Role.PLANNER)
    return pump, gland


def _failure_hours(random: Random, start: float, end: float, mean: float) -> Iterator[float]:
    while (start := start + REPAIR_HOURS + random.expovariate(1 / mean)) < end:
        yield start


def _add_analysis(
    quarry: Quarry, analysis: CauseAnalysis, whys: tuple[str, ...], causes: tuple[tuple[str, str, bool], ...]
) -> CauseAnalysis:
    analysis.owner = quarry.authors.get(Role.PLANNER)
    quarry.store(services.analyses, [analysis], by=Role.PLANNER)
    quarry.store(services.whys, [Why(analysis=analysis, text=text) for text in whys], by=Role.TECHNICIAN)
    bones = [PossibleCause(analysis=analysis, category=c, text=text, is_root=is_root) for c, text, is_root in causes]
    quarry.store(services.causes, bones, by=Role.TECHNICIAN)
    return analysis
