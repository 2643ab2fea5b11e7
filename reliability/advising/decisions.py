"""Applying and dismissing advice. Nothing else turns advice into a change."""

from collections.abc import Callable, Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.access import PLANNERS
from cmms.core.errors import Conflict
from cmms.core.languages import site_language
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from reliability.advising import sentences
from reliability.advising.changes import changes_of
from reliability.keys import Topic
from reliability.models import Advice, AdviceKind, AdviceStatus, Decision
from reliability.signals import subjects_changed


class DecisionService(RecordService[Decision]):
    def announce(self, changes: Sequence[Change[Decision]]) -> None:
        subjects_changed.send(Decision, subjects={Topic(change.record.topic).population.subject for change in changes})


decisions = DecisionService()


def is_open(advice: Advice) -> bool:
    return advice.status == AdviceStatus.OPEN


def is_applicable(advice: Advice) -> bool:
    return advice.status in (AdviceStatus.OPEN, AdviceStatus.DISMISSED)


def check_decidable(advice: Advice | None, is_allowed: Callable[[Advice], bool], by: User | None) -> Advice:
    """Raise Conflict unless the advice awaits this decision and the user's role may take it."""
    if advice is None or not is_allowed(advice):
        raise Conflict(_("This advice is no longer open."))
    if by and by.role not in PLANNERS and advice.kind != AdviceKind.STOCK:
        raise Conflict(_("Only a planner decides on advice that changes the work."))
    return advice


def _claimed(advice: Advice, status: AdviceStatus, is_allowed: Callable[[Advice], bool], by: User | None) -> Advice:
    stored = check_decidable(Advice.objects.select_for_update().filter(pk=advice.pk).first(), is_allowed, by)
    Advice.objects.filter(pk=advice.pk).update(status=status)
    return stored


def _decision(advice: Advice, reason: str, *, is_applied: bool) -> Decision:
    same = (
        "topic",
        "kind",
        "proposal",
        "amount",
        "yearly_saving",
        "is_estimated",
        "basis",
        "equipment",
        "equipment_type",
        "component",
        "part",
    )
    with site_language():
        summary = sentences.headline(advice)
    return Decision(is_applied=is_applied, reason=reason, summary=summary, **{n: getattr(advice, n) for n in same})


@transaction.atomic
def dismiss(advice: Advice, *, reason: str, by: User | None) -> None:
    """Dismiss the advice until the evidence changes materially."""
    decisions.save(_decision(_claimed(advice, AdviceStatus.DISMISSED, is_open, by), reason, is_applied=False), by=by)


@transaction.atomic
def apply(advice: Advice, *, by: User | None, fingerprint: str = "") -> None:
    """Create or change the plans, the minimum or the order, as `preview/` shows them."""
    advice = _claimed(advice, AdviceStatus.APPLIED, is_applicable, by)
    changes = changes_of(advice)
    if fingerprint and fingerprint != changes.fingerprint:
        raise Conflict(_("This advice has changed since its preview, so nothing was applied. Check the new preview."))
    decision = _decision(advice, "", is_applied=True)
    changes.store(decision, _("Advice applied: %s") % sentences.proposed(advice), by)
    decisions.save(decision, by=by)
