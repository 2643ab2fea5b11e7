"""What a planner does with a proposal: asks for it, edits it, and accepts or discards it."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core.batches import lock_rows
from cmms.core.dispatch import wake_after_commit
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from reliability.engine.week import SLACK
from reliability.models.proposals import (
    UNDECIDED,
    ProposalState,
    ProposedJob,
    WeekProposal,
    WhyLeftOut,
    WhyPassedOver,
)
from reliability.proposing.shelves import Shelves
from reliability.proposing.situation import placed_orders, premises_of
from workorders.models import MaterialLine, WorkOrder
from workorders.week.days import monday_of, week_of
from workorders.week.needs import work_of
from workorders.week.people import people as crew_of
from workorders.week.placing import Placement, check_people, place, takes_work


class ProposalService(RecordService[WeekProposal]):
    def complete(self, change: Change[WeekProposal]) -> None:
        if change.record.monday:
            change.record.monday = monday_of(change.record.monday)

    def check(self, change: Change[WeekProposal]) -> None:
        if change.before is None and change.record.monday < monday_of(timezone.localdate()):
            raise RuleBroken(_("That week has passed."), field="monday")

    def announce(self, changes: Sequence[Change[WeekProposal]]) -> None:
        """A new proposal takes the place of its author's earlier one for the week."""
        for change in (change for change in changes if change.before is None and change.by):
            undecided = WeekProposal.objects.filter(
                monday=change.record.monday, created_by=change.by, state__in=UNDECIDED
            )
            for earlier in undecided.filter(pk__lt=change.record.pk):
                discard(earlier, by=change.by)
            wake_after_commit("reliability.tasks.propose_weeks")


proposals = ProposalService()


def visible_jobs(user: User) -> Any:
    jobs = ProposedJob.objects.filter(order__in=WorkOrder.objects.visible_to(user).values("pk"))
    return jobs.select_related("order__equipment", "part", "component").prefetch_related("people", "order__assignees")


@transaction.atomic
def move(
    proposal: WeekProposal, *, order: WorkOrder, day: date | None, people: Sequence[User] | None = None, by: User
) -> None:
    """Give an order another day or other people in the proposal. With no day, the order is left out."""
    _lock(proposal, [ProposalState.READY])
    if not order.is_open:
        raise Conflict(_("%s is closed, so it cannot be planned.") % order.reference)
    if day and day < timezone.localdate():
        raise RuleBroken(_("Work cannot be planned for a day that has passed."), field="day")
    if day and monday_of(day) != proposal.monday:
        raise RuleBroken(_("Choose a day of the proposal's week."), field="day")
    check_people(people or ())
    job = proposal.jobs.filter(order=order).first() or ProposedJob(proposal=proposal, order=order)
    if people is None:
        people = list(job.people.all() if job.day else filter(takes_work, order.assignees.all()))
    job.premises = premises_of(order, work_of([order])[order.pk])
    job.day, job.left_out, job.part, job.is_edited = day, "" if day else WhyLeftOut.PLANNER, None, True
    job.save()
    job.people.set(people if day else ())
    where = f"{date_format(day)}, {', '.join(map(str, people))}".rstrip(", ") if day else _("Left out")
    proposals.save(proposal, by=by, reason=f"{order.reference}: {where}")


@transaction.atomic
def accept(proposal: WeekProposal, *, by: User) -> None:
    """Give the orders their proposed days and people. Those whose proposal no longer holds stay as they are."""
    _lock(proposal, [ProposalState.READY])
    lock_rows(WorkOrder, proposal.jobs.values_list("order", flat=True))
    moves = [job for job in visible_jobs(by).filter(proposal=proposal) if job.moves_order]
    note_what_changed(proposal, moves, by)
    standing = [job for job in moves if not job.passed_over]
    placements = [Placement(job.order, job.day, list(job.people.all()) if job.day else None) for job in standing]
    place(placements, by=by, reason=str(proposal))
    ProposedJob.objects.bulk_update([job for job in moves if job.passed_over], ["passed_over"])
    proposal.state = ProposalState.ACCEPTED
    proposals.save(proposal, by=by)


@transaction.atomic
def discard(proposal: WeekProposal, *, by: User | None) -> None:
    """Drop the proposal, or stop it while it is being made. No order changes."""
    _lock(proposal, UNDECIDED)
    proposal.jobs.all().delete()
    proposal.state = ProposalState.DISCARDED
    proposals.save(proposal, by=by)


def note_what_changed(proposal: WeekProposal, jobs: Sequence[ProposedJob], user: User) -> None:
    """Set `passed_over`, unsaved, on the jobs that can no longer be done as proposed."""
    moves = [job for job in jobs if job.moves_order]
    work, days = work_of([job.order for job in moves]), week_of(proposal.monday)
    named = {person.pk for job in moves for person in job.people.all()}
    hours = {person.user: person.hours for person in crew_of(user, days, named)}
    for job in moves:
        team = job.people.all()
        # The planner may have chosen a day off on purpose.
        is_away = not job.is_edited and not all(hours[person][job.day or days[0]] for person in team)
        if not job.order.is_open:
            job.passed_over = WhyPassedOver.CLOSED
        elif job.premises != premises_of(job.order, work[job.order_id]):
            job.passed_over = WhyPassedOver.CHANGED
        elif job.day and job.day < timezone.localdate():
            job.passed_over = WhyPassedOver.DAY_PASSED
        elif is_away or not all(map(takes_work, team)):
            job.passed_over = WhyPassedOver.PERSON_AWAY
    _note_missing_parts([job for job in moves if not job.passed_over and not job.is_edited], jobs, days)


def _note_missing_parts(proposed: list[ProposedJob], jobs: Sequence[ProposedJob], days: list[date]) -> None:
    taken_up = {job.order_id for job in jobs if not job.passed_over}
    takes_parts = Q(pk__in=MaterialLine.objects.values("order"))
    others = [order for order in placed_orders(takes_parts) if order.pk not in taken_up]
    shelves = Shelves([job.order for job in proposed], others, days)
    supply = shelves.by_day()
    for job in proposed:
        needs, first = shelves.needs(job.order), days.index(job.day or days[0])
        if any(supply[pool, first:].min() < need - SLACK for pool, need in needs.items()):
            job.passed_over = WhyPassedOver.PARTS_GONE
            continue
        for pool, need in needs.items():
            supply[pool, first:] -= need


def _lock(proposal: WeekProposal, states: Sequence[str]) -> None:
    proposal.refresh_from_db(from_queryset=WeekProposal.objects.select_for_update(no_key=True))
    if proposal.state not in states:
        is_early = proposal.is_under_way
        raise Conflict(_("The proposal is not ready yet.") if is_early else _("The proposal is no longer open."))
