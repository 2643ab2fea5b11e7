"""Panels for the pages of orders and failures."""

from typing import Any

from django.db.models import Count, Sum
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import READERS
from cmms.core.display import exact, hours, money
from cmms.core.http import SignedInRequest
from equipment.models import Failure
from workorders import tables
from workorders.models import Comment, Finding, WorkOrder
from workorders.services.supply import LACKING
from workorders.week.needs import parts_of


def summary(request: SignedInRequest, order: WorkOrder) -> dict[str, Any]:
    counts = order.steps.aggregate(all=Count("pk"), done=Count("done_at"), hours=Sum("standard_hours"))
    figures = [(_("Due"), tables.due(order))] if order.is_open else []
    if counts["all"]:
        figures.append((_("Steps done"), f"{counts['done']} / {counts['all']}"))
    if request.user.role in READERS:
        expected = order.estimated_hours or counts["hours"]
        words = {"worked": exact(order.labour_hours), "expected": exact(expected or 0)}
        figures += [(_("Hours worked"), _("%(worked)s of %(expected)s") % words if expected else words["worked"])]
        figures += [(_("Cost so far") if order.is_open else _("Cost"), money(order.cost))]
    if order.stopped_at and order.restarted_at:
        figures.append((_("Downtime"), hours((order.restarted_at - order.stopped_at).total_seconds() / 3600)))
    origin = Finding.objects.visible_to(request.user).filter(request=order).as_rows(()).first()
    parts = parts_of([order])[order.pk] if order.is_open else None
    lacking = order.materials.filter(LACKING).select_related("part")
    return {"figures": figures, "origin": origin, "lacking": lacking, "parts": parts}


def comments(request: SignedInRequest, order: WorkOrder) -> dict[str, Any]:
    may_comment = registry.kind_of(Comment).allows(request.user, "add")
    return {"comments": order.comments.select_related("created_by"), "may_comment": may_comment}


def repair(request: SignedInRequest, failure: Failure) -> dict[str, Any]:
    order = WorkOrder.objects.visible_to(request.user).filter(failure=failure).first()
    return {"order": order, "order_status": order and registry.kind_of(WorkOrder).status(order)}
