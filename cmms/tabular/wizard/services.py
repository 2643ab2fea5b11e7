"""The steps that a user takes with an import. The long ones are handed to the worker."""

import shutil
from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from cmms.core.dispatch import wake_after_commit
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services.journal import Entry
from cmms.tabular import hints, limits
from cmms.tabular.files.decoding import UnknownEncoding
from cmms.tabular.importing.job import RECORDS_END, ImportOptions, ImportReport
from cmms.tabular.importing.layout import expected_headers
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.targets import targets_of
from cmms.tabular.models import Import, Stage
from cmms.tabular.reading import read_table
from cmms.tabular.tasks import run_imports
from cmms.tabular.wizard.guessing import kinds_for, likeliest_kind, signature_of

FILES_KEPT = timedelta(days=30)
OPEN_TO_CHANGE = (Stage.DRAFT, Stage.CHECKED, Stage.UNDONE)


def receive(upload: UploadedFile, kind_name: str = "", *, by: User) -> Import:
    """Keep a file, with the options of the last one that had its headers, or else with a guess at its kind."""
    limits.check_bytes(upload.size or 0)
    kinds, content = kinds_for(by), upload.read()
    if kind_name:
        check_kind(kind_name, by)
        kinds = {kind_name: kinds[kind_name]}
    usual = [kind for kind in kinds.values() if kind_name or rules_for(kind.model).is_usual]
    expected = [header for kind in usual for header in expected_headers(targets_of(kind), ImportOptions())]
    job = Import(name=upload.name or "", kind_name=next(iter(kinds)), options={"create_missing": True}, created_by=by)
    try:
        with hints.for_page():
            table = read_table(content, name=job.name, expected=expected)
    except UnknownEncoding:
        pass  # The next page asks for it.
    else:
        job.kind_name, job.signature = likeliest_kind(table, kinds).name, signature_of(table)
        alike = Import.objects.visible_to(by).filter(signature=job.signature, kind_name__in=kinds).exclude(signature="")
        if last := alike.exclude(finished_at=None).only("kind_name", "options", "name").first():
            job.kind_name, job.options, job.report = last.kind_name, last.options, {"remembered_from": last.name}
            # That was said of the earlier file's machines.
            job.options.pop("records_end", None)
    job.folder.mkdir(parents=True)
    job.upload.write_bytes(content)
    job.save()
    return job


def check_kind(name: str, user: User) -> None:
    if name not in (kinds := kinds_for(user)):
        words = {"name": name, "kinds": ", ".join(kinds)}
        raise RuleBroken(_("“%(name)s” cannot be imported. These can: %(kinds)s.") % words, field="kind")


def set_up(job: Import, kind_name: str, options: dict[str, Any], *, by: User) -> None:
    check_kind(kind_name, by)
    if not job.upload.exists():
        raise Conflict(_("The file is no longer kept. Upload it again."))
    _change_stage(job, OPEN_TO_CHANGE, Stage.DRAFT, by, kind_name=kind_name, options=options, report={})


def check(job: Import, *, by: User) -> None:
    """Try the import on the worker, and store nothing."""
    _change_stage(job, OPEN_TO_CHANGE, Stage.CHECKING, by)


def confirm(job: Import, *, by: User, records_end: str = "") -> None:
    """Import what the check found sound. `records_end` answers the preview's question about silent machines."""
    if records_end and records_end not in RECORDS_END:
        raise RuleBroken(_("This is not one of: %s.") % ", ".join(RECORDS_END), field="records_end")
    answered = {"options": job.options | {"records_end": records_end}} if records_end else {}
    _change_stage(job, [Stage.CHECKED], Stage.IMPORTING, by, **answered)


def undo(job: Import, *, by: User) -> None:
    """Delete what the import created and restore what it changed, unless something depends on that."""
    _change_stage(job, [Stage.DONE], Stage.UNDOING, by)


def _change_stage(job: Import, starts: Collection[str], stage: Stage, by: User, **fields: Any) -> None:
    check_kind(fields.get("kind_name", job.kind_name), by)
    fields |= {"stage": stage, "error": "", "asked_by": by, "language": get_language()}
    if not Import.objects.filter(pk=job.pk, stage__in=starts).update(**fields):
        job.refresh_from_db()
        raise Conflict(_("This import is at another step: %s.") % job.get_stage_display())
    job.refresh_from_db()
    if job.is_under_way:
        job.folder.mkdir(parents=True, exist_ok=True)
        job.note_progress(0)
        wake_after_commit(run_imports)


def record_command(name: str, kind_name: str, report: ImportReport, entries: list[Entry]) -> None:
    """Record an import made on the command line, so that it can be undone too."""
    if entries:
        done = {"report": report.summary(), "journal": entries, "finished_at": timezone.now()}
        Import.objects.create(name=name, kind_name=kind_name, stage=Stage.DONE, **done)


def forget_old_files() -> None:
    old = Import.objects.filter(created_at__lt=timezone.now() - FILES_KEPT).exclude(stage=Stage.UNDOING)
    for job in old.only("folder_name"):
        shutil.rmtree(job.folder, ignore_errors=True)
    old.filter(finished_at=None).delete()
