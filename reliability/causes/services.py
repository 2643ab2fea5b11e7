"""The rules of an analysis and of its lines, and the steps that people take on them."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.batches import lock_rows
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.languages import filled_for_each_reader, site_language
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.notifications import notify
from equipment.models import Equipment, Failure
from equipment.services.component_lists import unlisted_component
from reliability.models import CauseAnalysis, CauseThresholds, Countermeasure, PossibleCause, Why
from reliability.models.causes import AnalysisLine
from workorders.models import WorkKind, WorkOrder
from workorders.services.orders import orders

L = TypeVar("L", bound=AnalysisLine)

YOURS_TO_LEAD = gettext_lazy("You lead the root-cause analysis %(analysis)s.")


class AnalysisService(RecordService[CauseAnalysis]):
    def complete(self, change: Change[CauseAnalysis]) -> None:
        analysis, before = change.record, change.before
        analysis.opened_at = analysis.opened_at or (before.opened_at if before else timezone.now())
        if not analysis.since:
            latest = analysis.failure.occurred_at if analysis.failure else analysis.opened_at
            analysis.opened_at = max(analysis.opened_at, latest)
            analysis.since = latest - timedelta(days=CauseThresholds.in_force().within_days)

    def check(self, change: Change[CauseAnalysis]) -> None:
        if change.record.since > change.record.opened_at:
            raise RuleBroken(_("The failures must begin before the analysis was opened."), field="since")
        if change.record.closed_at and not change.record.conclusion.strip():
            raise RuleBroken(_("Say what was found before closing the analysis."), field="conclusion")

    def check_together(self, changes: Sequence[Change[CauseAnalysis]]) -> Iterator[Problem]:
        claimed = set()
        for change in changes:
            analysis = change.record
            machine, component = analysis.equipment, analysis.component
            is_chosen = change.touches("equipment_id", "component_id") and (change.before or not analysis.failure)
            if component and is_chosen and not _type_lists(machine, component.pk):
                yield Problem(analysis, unlisted_component(machine, component))
            elif analysis.is_open and change.touches("equipment_id", "component_id", "closed_at"):
                lock(machine)
                twins = machine.cause_analyses.filter(component=component, closed_at=None).exclude(pk=analysis.pk)
                if (twin := twins.first()) or (machine, component) in claimed:
                    message = _("This problem has an open analysis already: %s.") % (twin or analysis.title)
                    yield Problem(analysis, Conflict(message, field="equipment"))
                claimed.add((machine, component))

    def announce(self, changes: Sequence[Change[CauseAnalysis]]) -> None:
        for change in changes:
            analysis = change.record
            if analysis.owner and analysis.is_open and not change.is_deletion and change.touches("owner_id"):
                notify(
                    [analysis.owner], filled_for_each_reader(YOURS_TO_LEAD, analysis=analysis), analysis, by=change.by
                )


class LineService(RecordService[L]):
    def check(self, change: Change[L]) -> None:
        if change.before and change.touches("analysis_id"):
            raise RuleBroken(_("A line stays with its analysis."), field="analysis")


class CountermeasureService(LineService[Countermeasure]):
    def check(self, change: Change[Countermeasure]) -> None:
        super().check(change)
        action = change.record
        if action.done_on and action.done_on > timezone.localdate():
            raise RuleBroken(_("That day has not come yet."), field="done_on")
        if action.done_on and action.live_order and change.touches("done_on", "order_id"):
            raise RuleBroken(_("This action is done when its order is completed."), field="done_on")


analyses = AnalysisService()
whys = LineService[Why]()
causes = LineService[PossibleCause]()
countermeasures = CountermeasureService()
thresholds = RecordService[CauseThresholds]()


def lock(machine: Equipment) -> None:
    """Make two writers that would open an analysis of one machine wait for each other."""
    lock_rows(Equipment, [machine.pk])


def _type_lists(machine: Equipment, component_id: int | None) -> bool:
    return component_id is not None and machine.equipment_type.components.filter(pk=component_id).exists()


def covering(failure: Failure) -> Any:
    """The analyses that deal with a failure's problem: an open one, or one that was closed after it happened."""
    about = Q(component=None) | Q(component=failure.component_id)
    then = Q(closed_at=None) | Q(since__lte=failure.occurred_at, closed_at__gte=failure.occurred_at)
    return CauseAnalysis.objects.filter((about & then) | Q(failure=failure), equipment=failure.equipment_id)


def draft_for(failure: Failure, **fields: Any) -> CauseAnalysis:
    machine, component = failure.equipment, failure.component
    with site_language():
        names = {"machine": machine.code, "component": component and component.name}
        title = (_("%(component)s of %(machine)s fails") if component else _("%(machine)s fails")) % names
    return CauseAnalysis(
        title=Truncator(title).chars(200), equipment=machine, component=component, failure=failure, **fields
    )


@transaction.atomic
def open_for(failure: Failure, *, by: User | None) -> CauseAnalysis:
    """The analysis of a failure's problem: the one that there is, or else a new one."""
    lock(failure.equipment)
    return covering(failure).first() or analyses.save(draft_for(failure, owner=by), by=by)


def close(analysis: CauseAnalysis, *, conclusion: str, by: User | None) -> None:
    if not analysis.is_open:
        raise Conflict(_("This analysis is closed already."))
    analysis.conclusion, analysis.closed_at = conclusion, timezone.now()
    analyses.save(analysis, by=by)


def reopen(analysis: CauseAnalysis, *, by: User | None) -> None:
    if analysis.is_open:
        raise Conflict(_("This analysis is open already."))
    analysis.closed_at = None
    analyses.save(analysis, by=by)


def confirm(cause: PossibleCause, *, by: User | None) -> None:
    cause.is_root = True
    causes.save(cause, by=by)


def is_untaken(action: Countermeasure) -> bool:
    return not action.live_order and not action.done_on


@transaction.atomic
def make_order(action: Countermeasure, *, by: User | None) -> None:
    if not is_untaken(action):
        raise Conflict(_("This action has its order, or is done."))
    analysis = action.analysis
    with site_language():
        lines = [_("From the root-cause analysis %s.") % analysis]
        lines += [_("Root cause: %s") % cause for cause in analysis.causes.filter(is_root=True)]
    order = WorkOrder(
        title=action.text,
        description="\n".join(lines),
        equipment=analysis.equipment,
        component=analysis.component if _type_lists(analysis.equipment, analysis.component_id) else None,
        kind=WorkKind.IMPROVEMENT,
        due_on=action.due_on,
    )
    action.order = orders.save(order, by=by)
    countermeasures.save(action, by=by)


def mark_done(action: Countermeasure, *, by: User | None) -> None:
    if not is_untaken(action):
        raise Conflict(_("This action has its order, or is done."))
    action.done_on = timezone.localdate()
    countermeasures.save(action, by=by)
