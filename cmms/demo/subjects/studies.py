"""A few saved studies and decisions, on results that are computed first."""

from collections import defaultdict
from decimal import Decimal

from cmms.core import registry
from cmms.core.access import Role
from cmms.demo.quarry import Quarry
from inventory.models import ListedPart, Part
from inventory.services import parts
from reliability.advising import decisions
from reliability.models import Advice, AdviceKind, Assessment, Assumptions, RecordedLife, Scope
from reliability.pipeline.worker import refresh_stale
from reliability.workbench import fmeca, studies
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.runs import Run
from reliability.workbench.sources import Origin
from workorders.models import Finding
from workorders.models.sheets import Severity
from workorders.services import sheets

BELT_STATES = ("In order", "Cover scuffed", "Cords showing", "Splice opening")


def add_undated_lives(quarry: Quarry) -> None:
    """A part whose past is known only from a supplier's table of hours."""
    random, part = quarry.simulation.random("lives"), Part(code="RADIATOR", name="Radiator core")
    quarry.store(parts, [part], by=Role.PLANNER)
    ages = [(random.weibullvariate(9000, 1.8), random.uniform(4000, 16_000)) for _ in range(40)]
    drawn = (RecordedLife(part=part, time=round(min(life, seen)), failed=life < seen) for life, seen in ages)
    quarry.store(registry.kind_of(RecordedLife).service, drawn, by=Role.PLANNER)


def add_assumptions(quarry: Quarry) -> None:
    brakes = Assumptions(
        part=quarry.parts["BRAKE-KIT"], required_reliability=Decimal("0.95"), reason="Brakes are safety-critical."
    )
    coupler = Assumptions(part=quarry.parts["COUPLER-6KV"], mean_life=150_000, reason="The maker's figure.")
    listed = ListedPart(
        equipment_type=quarry.types["BWE"], part=quarry.parts["COUPLER-6KV"], position="trailing cable", quantity=2
    )
    quarry.store(registry.kind_of(ListedPart).service, [listed], by=Role.STOREKEEPER)
    quarry.store(registry.kind_of(Assumptions).service, [brakes, coupler], by=Role.PLANNER)


def add_studies(quarry: Quarry) -> None:
    refresh_stale()
    planner = quarry.authors[Role.PLANNER]
    bearing = Assessment.objects.get(scope=Scope.PART, part=quarry.parts["BRG-PULLEY"])
    truck = Assessment.objects.get(equipment=quarry.machines["TRK-03"])
    for name, record, conclusion in (
        ("life-comparison", bearing, "The cheaper bearing lasts under half as long. Stop buying it."),
        ("trend", truck, "The frame keeps cracking. Rebuild it, or replace the truck."),
    ):
        run = Run(ANALYSES[name], {}, Origin(name, record, planner))
        studies.save_run(run, conclusion=conclusion, by=planner)
    if oil := Advice.objects.filter(part=quarry.parts["OIL-320"], kind=AdviceKind.STOCK, status="open").first():
        decisions.apply(oil, by=quarry.authors[Role.STOREKEEPER])
    if stop := Advice.objects.filter(part=quarry.parts["FILTER"], kind=AdviceKind.INTERVAL, status="open").first():
        decisions.dismiss(stop, reason="The service contract requires a new separator at this interval.", by=planner)


def add_worksheet(quarry: Quarry) -> None:
    kind, random = quarry.types["PMP"], quarry.simulation.random("fmeca")
    fmeca.add_seen_modes(kind, by=quarry.authors[Role.PLANNER])
    rows = list(kind.fmeca_rows.all())
    for row in rows:
        row.severity, row.detection = random.randint(3, 8), random.randint(2, 8)
    rows[0].occurrence, rows[0].action, rows[0].detection_after = 2, "Check it on the weekly round", 2
    quarry.store(fmeca.rows, rows, by=Role.PLANNER)


def add_findings(quarry: Quarry) -> None:
    """Add inspection findings that rate a belt, which wears a step at a time and is mended when it is bad."""
    random, states, found = quarry.simulation.random("findings"), defaultdict[int, int](int), []
    for order in quarry.plans["CNV-WALK"].orders.exclude(completed_at=None).order_by("completed_at"):
        state = states[order.equipment_id]
        if random.random() < 0.3 * state:
            state = 0
        elif random.random() < 0.4:
            state = min(state + 1, 3)
        states[order.equipment_id] = state
        seen = {"finding": BELT_STATES[state], "severity": Severity.values[state]}
        found.append(Finding(order=order, component=quarry.components["belt"], **seen))
    quarry.store(sheets.findings, found, by=Role.TECHNICIAN)
