"""Studies that take too long for a request run on the worker, which shows its progress and can be stopped."""

import logging
from datetime import timedelta
from functools import partial
from time import monotonic

from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.printing import Sheet
from reliability.models import Study
from reliability.models.studies import RunState
from reliability.reports import serialization
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.runs import Run

logger = logging.getLogger(__name__)

# A run that has shown no progress for this long has lost its worker.
LEASE = timedelta(seconds=60)
REPORT_SECONDS = 1


class Stopped(Exception):
    """The study was cancelled, deleted or queued again."""


def run_waiting() -> None:
    lost = Q(state=RunState.RUNNING, computed_at__lt=timezone.now() - LEASE)
    waiting = Study.objects.filter(Q(state=RunState.QUEUED) | lost)
    for study in waiting.order_by("pk"):
        if waiting.filter(pk=study.pk, version=study.version).update(
            state=RunState.RUNNING, computed_at=timezone.now()
        ):
            with translation.override(study.pending["language"]):
                _run(study)


def _run(study: Study) -> None:
    running, reported = Study.objects.filter(pk=study.pk, state=RunState.RUNNING, pending=study.pending), [0.0]

    def report(share: float) -> None:
        if monotonic() > reported[0] + REPORT_SECONDS:
            reported[0] = monotonic()
            if not running.update(progress=share, computed_at=timezone.now()):
                raise Stopped

    finish = partial(running.update, pending={}, progress=1)
    try:
        run = Run(ANALYSES[study.analysis], study.pending["input"], on_progress=report)
        shown = serialization.to_json(run.report) | {"evidence": study.report["evidence"]}
        produced = {"result": run.outcome.answer(), "data": Sheet("", blocks=list(run.data_blocks())).to_json()}
        finish(state=RunState.DONE, headline=run.report.headline, report=shown, computed_at=timezone.now(), **produced)
    except Stopped:
        return
    except RuleBroken as error:
        finish(state=RunState.FAILED, headline=str(error))
    except Exception:
        logger.exception("Could not run study %s", study.pk)
        finish(state=RunState.FAILED, headline=_("The run failed. The server's log has the cause."))
