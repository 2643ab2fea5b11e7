"""Makes the proposals that wait, on the worker. The row is the queue, so a lost message or worker loses nothing."""

import logging
from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.models import User
from reliability import engine
from reliability.models.proposals import ProposalState, ProposedJob, WeekProposal
from reliability.proposing.decisions import proposals
from reliability.proposing.situation import Situation
from workorders.models import WorkOrder

logger = logging.getLogger(__name__)

# A run that has shown no progress for this long has lost its worker.
LEASE = timedelta(seconds=60)
MOST_ATTEMPTS = 3


class Stopped(Exception):
    """The proposal was discarded, or another worker took it over."""


def run_waiting() -> None:
    lost = Q(state=ProposalState.RUNNING, heard_at__lt=timezone.now() - LEASE)
    waiting = WeekProposal.objects.filter(Q(state=ProposalState.QUEUED) | lost)
    for proposal in waiting.select_related("created_by").order_by("pk"):
        unclaimed = waiting.filter(pk=proposal.pk, attempts=proposal.attempts)
        if unclaimed.update(state=ProposalState.RUNNING, heard_at=timezone.now(), attempts=F("attempts") + 1):
            author = proposal.created_by
            with translation.override((author and author.language) or settings.LANGUAGE_CODE):
                Run(proposal).make()


class Run:
    def __init__(self, proposal: WeekProposal) -> None:
        self.proposal, self.attempt = proposal, proposal.attempts + 1
        self.claimed_row = WeekProposal.objects.filter(
            pk=proposal.pk, state=ProposalState.RUNNING, attempts=self.attempt
        )

    def make(self) -> None:
        try:
            if self.attempt > MOST_ATTEMPTS or not self.proposal.created_by:
                raise RuleBroken(_("The worker could not finish it. Propose the week again."))
            self.report(0)
            situation = Situation(self.proposal.monday, self.proposal.created_by)
            plan = engine.plan_week(situation.week, on_progress=self.report)
            self.finish(ProposalState.READY, list(situation.jobs(plan)))
        except Stopped:
            return
        except RuleBroken as error:
            self.finish(ProposalState.FAILED, error=str(error))
        except engine.EngineError as error:
            self.finish(ProposalState.FAILED, error=_(error.message))
        except Exception:
            logger.exception("Could not make proposal %s", self.proposal.pk)
            self.finish(ProposalState.FAILED, error=_("The run failed. The server's log has the cause."))

    def report(self, share: float) -> None:
        if not self.claimed_row.update(progress=share, heard_at=timezone.now()):
            raise Stopped

    @transaction.atomic
    def finish(self, state: str, jobs: Sequence[tuple[ProposedJob, list[User]]] = (), error: str = "") -> None:
        if not (proposal := self.claimed_row.select_for_update().first()):
            return
        remaining = set(
            WorkOrder.objects.filter(pk__in=[job.order_id for job, _team in jobs]).values_list("pk", flat=True)
        )
        jobs = [(job, team) for job, team in jobs if job.order_id in remaining]
        for job, _team in jobs:
            job.proposal = proposal
        ProposedJob.objects.bulk_create(job for job, _team in jobs)
        member = ProposedJob.people.through
        member.objects.bulk_create(member(proposedjob=job, user=user) for job, team in jobs for user in team)
        proposal.state, proposal.progress, proposal.error = state, 1, error
        proposals.save(proposal, by=None)
