"""The required documents that block a step on the pages. The flow, and so the API, asks only for signatures."""

from django.utils.translation import gettext as _

from cmms.core.declarations import Obstacle
from cmms.core.errors import Conflict
from cmms.core.models import User
from workorders.documents import DOCUMENTS, Paper
from workorders.documents.lookup import may_read
from workorders.models import WorkOrder
from workorders.models.procedure import FlowStep
from workorders.services import flow, procedure


def obstacles(step: FlowStep, order: WorkOrder, user: User) -> list[Obstacle]:
    """The documents that a step waits for: those not yet signed, and those that the order has outgrown."""
    if not flow.is_possible(step, order):
        return []
    found = []
    for paper in _due(step, order, user):
        if paper.is_outgrown:
            text = _outgrown(paper)
        elif paper.state != "signed":
            text = _("“%s” must be signed first.") % paper.document.title
        else:
            continue
        found.append(Obstacle(text, paper.url() if may_read(paper.document, user) else ""))
    return found


def outgrown(step: FlowStep, order: WorkOrder, user: User) -> str:
    """A sentence for each document that must be signed anew before the step."""
    return " ".join(_outgrown(paper) for paper in _due(step, order, user) if paper.is_outgrown)


def refuse_outgrown(step: FlowStep, order: WorkOrder, user: User) -> None:
    if reasons := outgrown(step, order, user):
        raise Conflict(reasons)


def _due(step: FlowStep, order: WorkOrder, user: User) -> list[Paper]:
    return [Paper(DOCUMENTS[name], order, user) for name in sorted(procedure.due_documents(order, step))]


def _outgrown(paper: Paper) -> str:
    return _("“%s” has changed since it was signed. Open a new revision and sign it first.") % paper.document.title
