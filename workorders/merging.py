"""What a merge does with orders, plans and signed documents."""

from typing import Any

from django.db.models import F
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.display import exact
from cmms.core.services.merging import Merging, merge_done, settles, simply_move
from equipment.models import Meter
from equipment.signals import clock_demoted
from inventory.models import Part
from workorders.lubrication.services import describe_plans_using
from workorders.models import JobPart, MaterialLine, Occurrence, Plan, Revision, WarrantyClaim, WorkOrder
from workorders.models.materials import Approval
from workorders.models.plans import Counter, PlanStart
from workorders.scheduling.due_orders import untouched, withdraw
from workorders.services import supply
from workorders.services.document_rows import series_of

simply_move(
    "workorders.Hold.part",
    "workorders.WarrantyClaim.equipment",
    "workorders.CareTask.equipment",
    "workorders.CyclePlace.equipment",
    "workorders.LubricationPoint.equipment",
    "workorders.LubricationPoint.lubricant",
    "workorders.Manufacture.part",
    "workorders.Plan.meter",
    "workorders.Plan.part",
    "workorders.PublicLabel.equipment",
    "workorders.WorkOrder.contractor",
    "workorders.WorkOrder.equipment",
    "workorders.WorkOrder.spare_unit",
)


@settles("workorders.WorkOrder.standby")
def drop_own_standby(merging: Merging) -> None:
    both = [merging.gone, merging.kept]
    if count := merging.rewriter.update(WorkOrder.objects.filter(equipment__in=both, standby__in=both), standby=None):
        merging.note(_("Orders that lose their standby, which was this same machine: %(count)d."), count=count)


@settles("workorders.WarrantyClaim.supplier")
def point_out_like_claims(merging: Merging) -> None:
    for gone_claim, kept_claim in merging.pairs(WarrantyClaim, "supplier", "failure_id", "order_id"):
        sentence = _("%(other)s and %(own)s claim for one repair. Delete one if it was asked for only once.")
        merging.note(sentence, other=gone_claim.reference, own=kept_claim.reference)


@settles("workorders.Occurrence.equipment", "one_open_order_a_plan_and_machine")
def bring_occurrences(merging: Merging) -> None:
    _keep_one_open_order(merging)
    # An order that its plan may still move or withdraw stays so, although the move gives it a new version.
    waiting = Occurrence.objects.filter(equipment=merging.gone, closed_at=None, order_version=F("order__version"))
    waiting.update(order_version=F("order_version") + 1)


def _keep_one_open_order(merging: Merging) -> None:
    for gone_occurrence, kept_occurrence in merging.pairs(Occurrence, "equipment", "plan_id", closed_at=None):
        words = {"plan": gone_occurrence.plan.code}
        if spare := untouched([gone_occurrence]) or untouched([kept_occurrence]):
            sentence = _("%(plan)s has an open order on each. %(order)s, which nobody has touched, is withdrawn.")
            merging.note(sentence, order=spare[0].reference, **words)
            withdraw(spare[0])
        else:
            sentence = _("%(plan)s has an order in hand on each. %(order)s stays open, apart from the plan.")
            merging.note(sentence, order=gone_occurrence.order and gone_occurrence.order.reference, **words)
            merging.rewriter.update(WorkOrder.objects.filter(pk=gone_occurrence.order_id), plan=None)
            gone_occurrence.delete()


@settles("workorders.PlanStart.equipment", "one_start_a_plan_and_machine")
def keep_own_starts(merging: Merging) -> None:
    for other, _own in merging.pairs(PlanStart, "equipment", "plan_id"):
        other.delete()


@settles("workorders.Plan.equipment")
def point_out_like_plans(merging: Merging) -> None:
    for gone_plan, kept_plan in merging.pairs(Plan, "equipment", "kind", "every", "unit", "every_use", is_active=True):
        sentence = _("The plans %(other)s and %(own)s have the same interval. Pause one if they are the same work.")
        merging.note(sentence, other=gone_plan.code, own=kept_plan.code)


@receiver(clock_demoted)
def stay_with_the_meter(meter: Meter, merging: Merging, **kwargs: Any) -> None:
    """The machine's own plans go on counting on its old clock. What was due by it means nothing on the other."""
    following = Plan.objects.filter(equipment=meter.equipment_id, counter=Counter.METER, meter=None)
    merging.rewriter.update(following, meter=meter)
    shared = Occurrence.objects.filter(equipment=meter.equipment_id, plan__equipment=None, plan__counter=Counter.METER)
    shared.update(due_use=None)


@settles("workorders.Revision.equipment", "revisions_are_numbered_once", "one_standing_revision")
@settles("workorders.Revision.part", "revisions_are_numbered_once", "one_standing_revision")
def continue_series(merging: Merging) -> None:
    """A document that was signed for both records is signed afresh. What was signed stays, as earlier revisions."""
    subject = merging.kept._meta.model_name
    for revision in Revision.objects.filter(**{subject: merging.gone}).order_by("number"):
        revision.series = series_of(revision.document, merging.kept.pk, revision.since, revision.until)
        series = Revision.objects.filter(series=revision.series)
        if series.filter(**{subject: merging.kept}).exists():
            ended = {"superseded_at": timezone.now(), "superseded_by": merging.by, "correction": merging.reason}
            series.filter(superseded_at=None).update(**ended)
            revision.number = series.count() + 1
            if revision.superseded_at is None:
                for name, value in ended.items():
                    setattr(revision, name, value)
                sentence = _("“%(document)s” was signed for both. Both are kept as earlier revisions: sign it again.")
                merging.note(sentence, document=revision.get_document_display())
        revision.save()


@settles("workorders.MaterialLine.part", "one_request_a_part_and_order")
def add_up_requests(merging: Merging) -> None:
    for other, line in merging.pairs(MaterialLine, "part", "order_id"):
        standing = [row for row in (line, other) if row.approval != Approval.REFUSED] or [line]
        # The sum is approved only if all of it was.
        deciding = next((row for row in standing if row.approval == Approval.REQUESTED), standing[0])
        line.quantity = sum(row.quantity for row in standing)
        line.issued, line.reserved = line.issued + other.issued, line.reserved + other.reserved
        line.approval, line.decided_by_id = deciding.approval, deciding.decided_by_id
        line.needed_on = min(filter(None, [line.needed_on, other.needed_on]), default=None)
        merging.rewriter.store([line], "quantity", "issued", "reserved", "approval", "decided_by", "needed_on")
        _tell_of_sum(merging, line.order.reference, line)
        merging.fold_row(other, line)


@settles("workorders.JobPart.part", "one_line_a_part_and_template")
def add_up_planned_parts(merging: Merging) -> None:
    for other, line in merging.pairs(JobPart, "part", "template_id"):
        line.quantity += other.quantity
        merging.rewriter.store([line], "quantity")
        _tell_of_sum(merging, line.template.code, line)
        merging.fold_row(other, line)


def _tell_of_sum(merging: Merging, job: str, line: Any) -> None:
    merging.note(_("%(job)s asks for both. One line stays, for %(quantity)s."), job=job, quantity=exact(line.quantity))


@receiver(merge_done, sender=Part)
def follow_part(merging: Merging, **kwargs: Any) -> None:
    supply.allocate({merging.kept.pk})
    describe_plans_using(merging.kept, merging.by)
