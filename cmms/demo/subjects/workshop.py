"""An overhaul with all its documents, and the repairs of machines that are down."""

from decimal import Decimal

from cmms.core.access import Role
from cmms.demo.catalogue.jobs import FITTER, MACHINIST
from cmms.demo.catalogue.today import OVERHAULED, REPAIRS
from cmms.demo.quarry import Quarry
from equipment.models import Failure
from inventory.models import Part
from inventory.services import parts
from workorders.documents import DOCUMENTS, Paper, signing
from workorders.models import (
    Check,
    Finding,
    Handover,
    Manufacture,
    MaterialLine,
    Measurement,
    Method,
    RepairClass,
    Stage,
    Status,
    WorkKind,
    WorkOrder,
)
from workorders.models.terms import DocumentName
from workorders.services import flow, manufacturing, sheets, steps
from workorders.services.orders import orders

# Component, finding, severity, action.
FINDINGS = (
    ("impeller", "Vanes thinned by sand, wear ring grooved", "major", "Fit a new impeller and wear ring"),
    ("seal", "Faces scored", "minor", "Fit a new seal"),
    ("electrics", "Supply cable chafed where it leaves the sump", "minor", "Sleeve and clamp the supply cable"),
)
# Feature, nominal, lower and upper deviation, wear limit, before, after.
SIZES = (
    ("Shaft at the bearing seat", "65", "0.002", "0.021", "64.97", "64.985", "65.012"),
    ("Wear ring bore", "210", "0", "0.072", "210.6", "210.84", "210.04"),
    ("Shaft sleeve", "70", "-0.046", "0", "69.7", "69.97", "69.97"),
)
# Requirement, method, result.
CHECKS = (
    ("Casing holds 15 bar for 10 minutes", "Water pressure test", "No drop"),
    ("At least 420 m³/h at 60 m of head", "Test loop", "436 m³/h"),
    ("Vibration below 4.5 mm/s", "On the bearing housing", "2.1 mm/s"),
    ("Insulation above 100 MΩ", "Tester at 1,000 V", "740 MΩ"),
)
# Operation, workplace, trade, hours, inspection.
STAGES = (
    ("Saw the blank", "Band saw", FITTER, "0.25", "pass"),
    ("Turn, with 0.3 mm left for grinding", "Lathe", MACHINIST, "1.5", "pass"),
    ("Harden to 52 HRC", "Furnace", MACHINIST, "2", ""),
    ("Grind to size", "Cylindrical grinder", MACHINIST, "1", ""),
)
SIGNED = (DocumentName.INSPECTION, DocumentName.MEASUREMENTS, DocumentName.CHECKS, DocumentName.HANDOVER)
OVERHAUL_BEGAN, OVERHAUL_ENDED = -30, -1


def add_overhaul(quarry: Quarry) -> None:
    """Add a completed overhaul, whose acceptance waits for the operator to sign the handover."""
    machine, technician = quarry.machines[OVERHAULED], quarry.authors[Role.TECHNICIAN]
    order = WorkOrder(
        title="Overhaul",
        equipment=machine,
        kind=WorkKind.SYSTEMATIC,
        template=quarry.templates[machine.equipment_type.code, RepairClass.OVERHAUL],
        method=Method.STANDBY,
        status=Status.IN_PROGRESS,
        due_on=quarry.today,
        stops_machine=True,
        stopped_at=quarry.instant(OVERHAUL_BEGAN),
        started_at=quarry.instant(OVERHAUL_BEGAN),
    )
    order.pending_links["assignees"] = [technician]
    quarry.store(orders, [order], by=Role.PLANNER)
    _fill_sheets(quarry, order)
    done = list(order.steps.all())
    for step, overrun in zip(done, (0, 1, 0.5, -0.5, 0, 0), strict=True):
        step.actual_hours = step.standard_hours + Decimal(overrun)
        step.done_at, step.done_by = quarry.instant(OVERHAUL_ENDED), technician
    quarry.store(steps.steps, done, by=Role.TECHNICIAN)
    for name in SIGNED:
        signing.sign_document(Paper(DOCUMENTS[name], order, technician))
    report = "New impeller, wear ring and seal. Bearing seat built up and ground. Motor dried and varnished."
    flow.complete(order, completed_at=quarry.instant(OVERHAUL_ENDED), report=report, by=technician)


def _fill_sheets(quarry: Quarry, order: WorkOrder) -> None:
    stay = Handover(
        order=order,
        received_at=order.started_at,
        responsible=quarry.authors[Role.TECHNICIAN],
        workplace="Pump bench",
        condition="Runs, but delivers a third less than rated. Casing caked with clay.",
        missing_parts="Two bolts of the coupling guard",
        accessories="Suction strainer, lifting chain",
        returned_at=quarry.instant(OVERHAUL_ENDED),
        trial="One hour on the test loop at rated head.",
        remarks="The supply cable is still to be sleeved on site.",
        verdict="accepted-with-remarks",
        warranty_months=6,
    )
    findings = (
        Finding(order=order, component=quarry.components[component], finding=text, severity=severity, action=action)
        for component, text, severity, action in FINDINGS
    )
    sizes = ("nominal", "lower_deviation", "upper_deviation", "wear_limit", "before", "after")
    measured = (
        Measurement(order=order, feature=feature, **dict(zip(sizes, map(Decimal, values), strict=True)))
        for feature, *values in SIZES
    )
    checks = (Check(order=order, requirement=r, method=m, result=result, outcome="pass") for r, m, result in CHECKS)
    materials = [MaterialLine(order=order, part=quarry.parts[code]) for code in ("IMPELLER", "SEAL")]
    quarry.store(sheets.handovers, [stay], by=Role.TECHNICIAN)
    quarry.store(sheets.findings, findings, by=Role.TECHNICIAN)
    quarry.store(sheets.measurements, measured, by=Role.TECHNICIAN)
    quarry.store(sheets.checks, checks, by=Role.TECHNICIAN)
    quarry.store(sheets.materials, materials, by=Role.TECHNICIAN)
    for line in materials:
        sheets.approve(line, by=quarry.authors[Role.STOREKEEPER])


def add_repairs(quarry: Quarry) -> None:
    """Add repair orders for machines that are down. The last is in the workshop, which is making a part for it."""
    technician = quarry.authors[Role.TECHNICIAN]
    for code in REPAIRS:
        failure = Failure.objects.get(equipment=quarry.machines[code], ongoing=True)
        order = flow.order_repair(failure, by=quarry.authors[Role.PLANNER])
    flow.start(order, by=technician)
    stay = Handover(
        order=order,
        received_at=quarry.instant(-24),
        responsible=technician,
        workplace="Heavy bay",
        condition="Towed in. The fan pulley's shaft is worn through its hardening.",
    )
    quarry.store(sheets.handovers, [stay], by=Role.TECHNICIAN)
    shaft = Part(code="FAN-SHAFT", name="Fan pulley shaft, made in the workshop")
    quarry.store(parts, [shaft], by=Role.STOREKEEPER)
    making = Manufacture(order=order, part=shaft, drawing="D-0412", material="42CrMo4 bar, 50 mm", material_cost=38)
    quarry.store(manufacturing.manufactures, [making], by=Role.TECHNICIAN)
    stages = (
        Stage(manufacture=making, operation=o, workplace=w, trade=quarry.trades[t], hours=Decimal(h), inspection=i)
        for o, w, t, h, i in STAGES
    )
    quarry.store(manufacturing.stages, stages, by=Role.TECHNICIAN)
