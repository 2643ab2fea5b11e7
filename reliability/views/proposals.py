"""A proposed week on the board, where each move edits the proposal and no order."""

from datetime import date
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from cmms.core.access import PLANNERS, Roles
from cmms.core.forms import SerializerForm
from cmms.core.http import SignedInRequest
from reliability.models import WeekProposal
from reliability.models.proposals import UNDECIDED, ProposalState
from reliability.proposing import decisions, wording
from reliability.proposing.board import ProposedBoard
from workorders.week.board import Board
from workorders.week.coming import coming_in
from workorders.week.days import monday_of
from workorders.week.inputs import board_for
from workorders.week.placing import Placement
from workorders.week.views import BoardParts


def week_url(day: date) -> str:
    return f"{reverse('week')}?week={day.isoformat()}"


def stamp_of(proposal: WeekProposal) -> object:
    return proposal.version, proposal.state, proposal.progress


def offer(request: SignedInRequest, monday: date) -> dict[str, Any]:
    """The button on the real board, and the way back to the week's latest proposal."""
    made = WeekProposal.objects.visible_to(request.user).filter(monday=monday).select_related("created_by")
    return {
        "may_propose": monday >= monday_of(timezone.localdate()),
        "latest": made.exclude(state=ProposalState.DISCARDED).first(),
    }


def summary(request: SignedInRequest, proposal: WeekProposal) -> dict[str, Any]:
    jobs = list(decisions.visible_jobs(request.user).filter(proposal=proposal))
    if proposal.is_ready:
        decisions.note_what_changed(proposal, jobs, request.user)
    rows: list[dict[str, Any]] = [
        {"job": job, "basis": wording.basis(job), "reason": wording.reason(job), "is_late": wording.is_late(job)}
        for job in jobs
    ]
    return {
        "proposal": proposal,
        "jobs": jobs,
        "headline": wording.headline(proposal, jobs),
        "notes": wording.notes(jobs),
        "planned": [row for row in rows if not row["reason"]],
        "left_out": [row for row in rows if row["reason"] and not row["job"].passed_over],
        "passed_over": [row for row in rows if row["job"].passed_over],
    }


class ProposalParts(BoardParts):
    template_name = "reliability/proposal/parts.html"

    def permitted_roles(self) -> Roles:
        return PLANNERS

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        # The board's handlers take no arguments from the address.
        return super().dispatch(request)

    @cached_property
    def proposal(self) -> WeekProposal:
        return self.visible_record(WeekProposal)

    @cached_property
    def query(self) -> SerializerForm:
        asked = self.request.GET.copy()
        asked.setdefault("week", self.proposal.monday.isoformat())
        return SerializerForm.for_query(self.asks, asked, user=self.request.user)

    @cached_property
    def summary(self) -> dict[str, Any]:
        return summary(self.request, self.proposal)

    @cached_property
    def board(self) -> Board:
        real = board_for(self.request.user, self.query.validated | {"week": self.proposal.monday})
        return ProposedBoard(real, self.summary["jobs"]) if self.proposal.is_ready else real

    def stamp(self) -> object:
        return super().stamp(), stamp_of(self.proposal)

    def apply(self, placement: Placement) -> None:
        order, day, people = placement
        # The dialog's hours are not offered here: they belong to the order.
        order.refresh_from_db()
        decisions.move(self.proposal, order=order, day=day, people=people, by=self.request.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        as_draft = {
            "parts_url": reverse("week-proposal-parts", args=[self.proposal.pk]),
            "is_draft": True,
            "is_undecided": self.proposal.state in UNDECIDED,
            "back": urlencode({"next": week_url(self.proposal.monday)}),
        }
        return super().get_context_data(**context) | self.summary | as_draft


class ProposalPage(ProposalParts):
    template_name = "reliability/proposal/page.html"
    http_method_names = ["get", "head", "options"]

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        """Another week, or a proposal that is decided, leads back to the real board."""
        day = self.query.validated["week"] if self.query.is_valid() else None
        if day and monday_of(day) == self.proposal.monday and self.proposal.state in UNDECIDED:
            return super().get(request)
        return redirect(week_url(day or self.proposal.monday))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        coming = coming_in(self.request.user, self.proposal.monday)
        return super().get_context_data(**context) | {"query": self.query, "coming": coming}
