"""The documents of the workshop as a whole."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.display import exact
from cmms.core.printing import Grid
from workorders.documents import parties, prefilling
from workorders.documents.base import Document, Entry, Paper
from workorders.documents.content import entry, facts, grid, lines, prose, require, rows_of, total
from workorders.documents.sources import Rows
from workorders.models import Handover, JobStep, JobTemplate, ProcedureStep, RequiredDocument
from workorders.models.terms import DocumentName
from workorders.services import procedure


def operating_procedure(paper: Paper) -> Iterator[Any]:
    stored = {row.step: row for row in ProcedureStep.objects.all()}
    steps = [stored.get(step) or ProcedureStep(step=step, actors=who) for step, who in procedure.actors().items()]
    yield Grid(
        gettext("From request to acceptance"),
        [gettext("Step"), gettext("Who does it"), gettext("Instructions")],
        [[row.get_step_display(), row.get_actors_display(), row.instructions] for row in steps],
        widths=(1.5, 3, 5),
        source=Rows(ProcedureStep, steps, key="step", may_add=False, may_remove=False),
    )
    repair_class = (gettext("Repair class"), lambda row: row.get_repair_class_display() or gettext("Every order"))
    columns: dict[Any, float] = {repair_class: 2, "document": 3, "before": 2}
    yield grid(gettext("Required documents"), RequiredDocument.objects.all(), columns, source=Rows(RequiredDocument))


def procedure_entries(paper: Paper) -> list[Entry]:
    return [
        entry(paper, gettext("Steps"), ProcedureStep, "list"),
        entry(paper, gettext("Required documents"), RequiredDocument, "list"),
    ]


def register(paper: Paper) -> Iterator[Any]:
    not_gone = Q(returned_at=None) | Q(returned_at__date__gte=paper.since)
    stays = Handover.objects.visible_to(paper.user).filter(not_gone, received_at__date__lte=paper.until)
    columns: dict[Any, float] = {
        (gettext("Machine"), lambda stay: stay.order.equipment): 3,
        "order": 3,
        "received_at": 2,
        "returned_at": 2,
        (gettext("State"), lambda s: gettext("Returned") if s.returned_at else s.order.get_status_display()): 1.4,
        "workplace": 1.5,
        "responsible": 1.8,
    }
    source = Rows(Handover, names=("order", "received_at", "returned_at", "workplace", "responsible"))
    stays = stays.select_related("order__equipment").reverse()
    yield grid(gettext("Machines in the workshop"), stays, columns, source=source)


def works_by_class(paper: Paper) -> Iterator[Any]:
    job = paper.subject
    hours = [(gettext("Standard hours"), exact(total(job.steps, "standard_hours")))]
    yield facts("", job, "equipment_type", "repair_class", more=hours)
    yield prose(gettext("Instructions"), job, "description")
    columns: dict[Any, float] = {"position": 0.5, "operation": 5, "trade": 1.8, "tools": 2.5, "standard_hours": 1.3}
    yield grid(gettext("Standard operations"), job.steps.all(), columns, source=lines(JobStep, job))


def finish_works(paper: Paper) -> None:
    require(paper.subject.steps.exists(), gettext("Enter the operations before you sign."))


DOCUMENTS = (
    Document(
        DocumentName.PROCEDURE,
        _("Who takes each step of an order, and which documents each repair class requires."),
        None,
        operating_procedure,
        (parties.MANAGER,),
        procedure_entries,
        prefilling.procedure_steps,
    ),
    Document(
        DocumentName.REGISTER,
        _("The machines in the workshop: in, out, state, and who is responsible."),
        None,
        register,
        (parties.AUTHOR,),
        lambda paper: [entry(paper, gettext("Book a machine in"), Handover, "add")],
        has_period=True,
        landscape=True,
    ),
    Document(
        DocumentName.WORKS,
        _("The standard operations for a type of machine and a repair class."),
        JobTemplate,
        works_by_class,
        (parties.AUTHOR,),
        rows_of(JobStep),
        finish=finish_works,
    ),
)
