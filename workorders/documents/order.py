"""The documents of one work order, and of a part that it makes."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.access import STAFF
from cmms.core.display import exact
from cmms.core.models import Attachment
from cmms.core.printing import Facts, Photos, Text
from equipment.whereabouts import stay_at
from workorders.documents import parties, prefilling
from workorders.documents.base import Document, Entry, Paper
from workorders.documents.content import entry, facts, grid, lines, prose, require, rows_of, text, total
from workorders.documents.sources import Fields
from workorders.models import Check, Finding, Handover, Manufacture, MaterialLine, Measurement, Stage, Step, WorkOrder
from workorders.models.materials import Approval
from workorders.models.terms import DocumentName
from workorders.services import sheets

GOING_IN = ("received_at", "responsible", "workplace", "condition", "missing_parts", "accessories")
COMING_OUT = ("returned_at", "verdict", "warranty_months", "trial", "remarks")


def heading(order: WorkOrder, *names: str) -> Facts:
    machine = order.equipment
    location = stay_at(machine, order.completed_at).location
    more = [(gettext("Serial number"), machine.serial_number), (gettext("Location"), str(location or ""))]
    return facts("", order, "equipment", "kind", "repair_class", "assignees", *names, more=more)


def repair_sheet(paper: Paper) -> Iterator[Any]:
    order = paper.subject
    yield heading(order, "method", "due_on", "started_at", "completed_at")
    yield Text(gettext("Work to do"), order.description or order.title, Fields(order, ("description",)))
    columns: dict[Any, float] = {"position": 0.5, "operation": 4, "trade": 1.6, "tools": 2}
    columns |= {"standard_hours": 1.3, "actual_hours": 1.1, "done_by": 1.6}
    if order.steps.exclude(value=None).exists():
        columns[gettext("Measured"), lambda step: step.value is not None and f"{exact(step.value)} {step.unit}"] = 1.5
    yield grid(gettext("Operations"), order.steps.all(), columns, source=lines(Step, order))
    booked = [(gettext("Standard hours"), exact(total(order.steps, "standard_hours")))]
    yield facts(gettext("Totals"), order, "labour_hours", "labour_cost", "cost", more=booked)
    yield prose(gettext("Work done"), order, "report")


def handover(paper: Paper) -> Iterator[Any]:
    stay = paper.subject.handovers.first() or Handover(received_at=None)  # type: ignore[misc]  # An empty form.
    going_in = Fields(stay, GOING_IN)
    coming_out = Fields(stay, COMING_OUT)
    if not stay.pk:
        booked = Handover(order=paper.subject, responsible=paper.user if paper.user.role in STAFF else None)
        going_in = coming_out = Fields(booked, GOING_IN + COMING_OUT)
    yield heading(paper.subject)
    yield facts(gettext("Going in"), stay, "received_at", "responsible", "workplace", source=going_in)
    yield Text(gettext("Condition"), stay.condition, going_in)
    yield Text(gettext("Missing parts"), stay.missing_parts, going_in)
    yield Text(gettext("Accessories"), stay.accessories, going_in)
    yield facts(gettext("Coming out"), stay, "returned_at", "verdict", "warranty_months", source=coming_out)
    yield Text(gettext("Trial"), stay.trial, coming_out)
    yield Text(gettext("Remarks"), stay.remarks, coming_out)


def handover_entries(paper: Paper) -> list[Entry]:
    if stay := paper.subject.handovers.first():
        return [entry(paper, gettext("Workshop register"), Handover, "edit", stay.pk)]
    known = {"order": paper.subject.reference, "responsible": paper.user.username}
    return [entry(paper, gettext("Workshop register"), Handover, "add", **known)]


def finish_handover(paper: Paper) -> None:
    require(paper.subject.handovers.exclude(verdict="").exists(), gettext("Enter the verdict before you sign."))


def inspection_report(paper: Paper) -> Iterator[Any]:
    findings = paper.subject.findings.all()
    yield heading(paper.subject, "started_at")
    columns: dict[Any, float] = {"component": 2, "finding": 4, "severity": 1.3, "action": 3}
    table = grid(gettext("Findings"), findings, columns, source=lines(Finding, paper.subject))
    yield table
    # A caption points to its row, and does not repeat it.
    by_id = {
        finding.pk: " · ".join(filter(None, [gettext("Finding %d") % number, text(finding, "component")]))
        for number, finding in enumerate(table.source.records, 1)
    }
    files = Attachment.objects.filter(record_type=Finding._meta.label_lower, record_id__in=by_id)
    if photos := [(file.pk, by_id[file.record_id]) for file in files.exclude(image_type="")]:
        yield Photos(gettext("Photos"), photos)


def finish_inspection(paper: Paper) -> None:
    ratings = list(paper.subject.findings.values_list("severity", flat=True))
    require(ratings and all(ratings), gettext("Enter the findings, each with its severity, before you sign."))


def checks(paper: Paper) -> Iterator[Any]:
    yield heading(paper.subject)
    columns: dict[Any, float] = {"requirement": 4, "method": 3, "result": 2, "outcome": 1}
    yield grid(gettext("Checks"), paper.subject.checks.all(), columns, source=lines(Check, paper.subject))


def finish_checks(paper: Paper) -> None:
    outcomes = list(paper.subject.checks.values_list("outcome", flat=True))
    require(outcomes and all(outcomes), gettext("Enter the checks, each with its outcome, before you sign."))


def measurement_sheet(paper: Paper) -> Iterator[Any]:
    columns: dict[Any, float] = {
        "feature": 3,
        "unit": 0.7,
        "nominal": 1.1,
        (gettext("Tolerance"), lambda row: " \N{EN DASH} ".join(map(exact, row.tolerated))): 2,
        "wear_limit": 1.2,
        "before": 1.1,
        (gettext("Verdict before"), lambda row: row.verdict_before and row.verdict_before.label): 2,
        "after": 1.1,
        (gettext("Verdict after"), lambda row: row.verdict_after and row.verdict_after.label): 2,
    }
    yield heading(paper.subject)
    yield grid(
        gettext("Measurements"), paper.subject.measurements.all(), columns, source=lines(Measurement, paper.subject)
    )


def finish_measurements(paper: Paper) -> None:
    rows = paper.subject.measurements
    is_measured = rows.exists() and not rows.filter(before=None, after=None).exists()
    require(is_measured, gettext("Enter the sizes, each with what you measured, before you sign."))


def material_request(paper: Paper) -> Iterator[Any]:
    columns: dict[Any, float] = {"part": 4, "quantity": 1.2, (gettext("Unit"), lambda line: line.part.unit): 0.8}
    columns |= {"needed_on": 1.6, "approval": 1.5, "decided_by": 1.8}
    yield heading(paper.subject, "due_on")
    yield grid(
        gettext("Parts and materials"),
        paper.subject.materials.all(),
        columns,
        source=lines(MaterialLine, paper.subject),
    )


def approve_materials(paper: Paper) -> None:
    require(paper.subject.materials.exists(), gettext("Enter the parts before you sign."))
    for line in paper.subject.materials.filter(approval=Approval.REQUESTED):
        sheets.approve(line, by=paper.user)


def part_manufacture(paper: Paper) -> Iterator[Any]:
    made = paper.subject
    names = ("part", "quantity", "order", "drawing", "material", "material_cost")
    yield facts("", made, *names, source=Fields(made, names))
    columns: dict[Any, float] = {"operation": 3.5, "workplace": 2, "trade": 1.6, "hours": 0.9}
    columns |= {"inspection": 1.4, "inspected_by": 1.8}
    yield grid(gettext("Stages"), made.stages.all(), columns, source=lines(Stage, made))
    yield Facts(gettext("Totals"), [(gettext("Hours"), exact(total(made.stages, "hours")))])


def finish_manufacture(paper: Paper) -> None:
    outcomes = list(paper.subject.stages.values_list("inspection", flat=True))
    require(outcomes and all(outcomes), gettext("Enter the stages, each with its inspection, before you sign."))


DOCUMENTS = (
    Document(
        DocumentName.REPAIR,
        _("The operations in order, with trade, tools, standard and actual time."),
        WorkOrder,
        repair_sheet,
        (parties.DOER,),
        rows_of(Step),
        prefilling.steps,
    ),
    Document(
        DocumentName.HANDOVER,
        _("The machine's condition going in, and the trial and verdict coming out."),
        WorkOrder,
        handover,
        (parties.WORKSHOP, parties.OPERATOR),
        handover_entries,
        finish=finish_handover,
    ),
    Document(
        DocumentName.INSPECTION,
        _("What was found on each component, how severe it is, and what to do."),
        WorkOrder,
        inspection_report,
        (parties.DOER,),
        rows_of(Finding),
        prefilling.findings,
        finish_inspection,
        worked_rows=Finding,
    ),
    Document(
        DocumentName.CHECKS,
        _("Each requirement with its method, its result, and pass or fail."),
        WorkOrder,
        checks,
        (parties.DOER,),
        rows_of(Check),
        prefilling.checks,
        finish_checks,
    ),
    Document(
        DocumentName.MEASUREMENTS,
        _("Sizes before and after, against tolerance and wear limit."),
        WorkOrder,
        measurement_sheet,
        (parties.DOER,),
        rows_of(Measurement),
        prefilling.measurements,
        finish_measurements,
        landscape=True,
    ),
    Document(
        DocumentName.MATERIALS,
        _("The parts that the work needs. Signing approves those not yet decided."),
        WorkOrder,
        material_request,
        (parties.BUYER,),
        rows_of(MaterialLine),
        prefilling.materials,
        approve_materials,
    ),
    Document(
        DocumentName.MANUFACTURE,
        _("Drawing, material and stages of a part that the workshop makes."),
        Manufacture,
        part_manufacture,
        (parties.DOER,),
        rows_of(Stage),
        prefilling.stages,
        finish_manufacture,
    ),
)
