"""Saving, rerunning, signing and printing a study."""

import json
from collections.abc import Sequence
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpResponse
from django.utils import timezone, translation
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from rest_framework.serializers import ValidationError

from cmms.core.access import PLANNERS
from cmms.core.dispatch import wake_after_commit
from cmms.core.display import instant
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.forms.serializers import sentences
from cmms.core.models import User
from cmms.core.printing import Sheet, pdf_response
from cmms.core.services import Change, RecordService
from equipment.models import Equipment
from reliability.models import Study
from reliability.models.studies import PRODUCED, RunState
from reliability.reports import Report, serialization
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.runs import Run, study_sheet
from reliability.workbench.sources import find_origin


class StudyService(RecordService[Study]):
    def check(self, change: Change[Study]) -> None:
        if change.before:
            self.check_delete(change.before, change.by)

    def complete(self, change: Change[Study]) -> None:
        """Keep a worker's result. It is stored without a new version, and an edit begun earlier must not undo it."""
        study, before = change.record, change.before
        if before and study.state != RunState.CANCELLED and study.computed_at < before.computed_at:
            for name in (*PRODUCED, "state", "computed_at"):
                setattr(study, name, getattr(before, name))

    def announce(self, changes: Sequence[Change[Study]]) -> None:
        if any(change.record.state == RunState.QUEUED for change in changes):
            wake_after_commit("reliability.tasks.run_studies")

    def check_delete(self, record: Study, by: User | None) -> None:
        if record.signed_at:
            raise Conflict(_("A signed study is frozen. Open it again, and save the result as a new one."))
        if by and by.role not in PLANNERS and record.created_by_id != by.pk:
            raise Conflict(_("Only its author or a planner changes a study."))

    def check_detach(self, record: Study, by: User | None) -> None:
        self.check_delete(record, by)


studies = StudyService()


def as_json(value: Any) -> Any:
    return json.loads(json.dumps(value, cls=DjangoJSONEncoder))


def fill(study: Study, run: Run) -> Study:
    if run.outcome.needs_worker:
        return _queued(study, run)
    study.state, study.pending = RunState.DONE, {}
    study.headline, study.report = run.report.headline, serialization.to_json(run.report)
    study.result, study.data = run.outcome.answer(), Sheet("", blocks=list(run.data_blocks())).to_json()
    study.computed_at = timezone.now()
    return study


def _queued(study: Study, run: Run) -> Study:
    study.state, study.progress, study.computed_at = RunState.QUEUED, 0, timezone.now()
    study.pending = {"input": as_json(run.input), "language": get_language(), "at": study.computed_at.isoformat()}
    waiting = Report("", evidence=run.origin.drawn.evidence if run.origin else ())
    study.headline, study.result, study.report, study.data = "", {}, serialization.to_json(waiting), Sheet("").to_json()
    return study


def cancel(study: Study, *, by: User) -> None:
    """Stop a run on the worker."""
    if not study.is_under_way:
        raise Conflict(_("This study is not running."))
    study.state, study.pending = RunState.CANCELLED, {}
    studies.save(study, by=by, reason=_("Cancelled"))


def save_run(run: Run, *, by: User | None, name: str = "", conclusion: str = "") -> Study:
    study = Study(analysis=run.analysis.name, entered=as_json(run.entered), conclusion=conclusion)
    title = str(run.analysis.title)
    if origin := run.origin:
        study.source, study.selection, title = origin.address, dict(origin.selection), f"{title}: {origin.record}"
        is_machine = isinstance(origin.record, Equipment)
        study.equipment_id = origin.record.pk if is_machine else getattr(origin.record, "equipment_id", None)
    study.name = name.replace("\0", "").strip() or title[:200]
    return studies.save(fill(study, run), by=by)


def is_open(study: Study) -> bool:
    return study.signed_at is None


def rerun(study: Study, *, by: User) -> None:
    """Draw on today's records, keep what was entered by hand, and store the new result."""
    try:
        origin = find_origin(study.analysis, study.source, by, study.selection) if study.source else None
        fill(study, Run(ANALYSES[study.analysis], study.entered, origin))
    except ValidationError as refusal:
        raise Conflict(" ".join(sentences(refusal.detail))) from refusal
    except RuleBroken as error:
        raise Conflict(str(error)) from error
    studies.save(study, by=by, reason=_("Run again"))


def sign_study(study: Study, *, by: User) -> None:
    """Put your name to it. It can then no longer change."""
    if study.state != RunState.DONE:
        raise Conflict(_("Only a study that has a result can be signed."))
    study.signed_by, study.signed_at = str(by), timezone.now()
    studies.save(study, by=by, reason=_("Signed"))


def language_of(study: Study) -> str:
    """The language that the study was run in, which its stored text keeps."""
    return study.data["language"]


def pdf(study: Study) -> HttpResponse:
    with translation.override(language_of(study)):
        return pdf_response(_sheet(study), study.name)


def _sheet(study: Study) -> Sheet:
    subtitle = f"{ANALYSES[study.analysis].title} · {instant(study.computed_at)}"
    signed = (study.signed_by, instant(study.signed_at) if study.signed_at else "")
    data = Sheet.from_json(study.data).blocks
    return study_sheet(study.name, subtitle, serialization.from_json(study.report), data, study.conclusion, signed)
