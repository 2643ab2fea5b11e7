"""The worker's part of an import."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from filelock import FileLock, Timeout

from cmms.core.errors import RuleBroken
from cmms.core.services.journal import Entry
from cmms.tabular import hints
from cmms.tabular.importing import undoing
from cmms.tabular.importing.importer import Importer, wait_for_other_imports
from cmms.tabular.importing.job import ImportOptions, ImportRefused, ImportReport
from cmms.tabular.models import ON_THE_WORKER, Import, Stage
from cmms.tabular.reading import read_file
from cmms.tabular.table import Rejection, Table
from cmms.tabular.writing import UTF8_MARK, csv_chunks

logger = logging.getLogger(__name__)

FALLS_BACK_TO = {Stage.CHECKING: Stage.DRAFT, Stage.IMPORTING: Stage.DRAFT, Stage.UNDOING: Stage.DONE}


def run_waiting() -> None:
    """Run the waiting imports. A file lock claims each: it lasts as long as the work, and ends if the worker dies."""
    waiting = Import.objects.filter(stage__in=ON_THE_WORKER).order_by("pk")
    for seen in waiting.only("folder_name"):
        with suppress(Timeout), FileLock(seen.folder / "lock", blocking=False):
            while job := waiting.filter(pk=seen.pk).first():
                with translation.override(job.language), hints.for_page():
                    _run(job)


def _run(job: Import) -> None:
    try:
        if job.stage == Stage.UNDOING:
            _undo(job)
        else:
            _import(job)
    except RuleBroken as error:
        _finish(job, FALLS_BACK_TO[Stage(job.stage)], error=str(error))
    except (OperationalError, InterfaceError):
        raise  # The database is unavailable. The next sweep tries again.
    except Exception:
        logger.exception("Could not run import %s", job.pk)
        _finish(job, FALLS_BACK_TO[Stage(job.stage)], error=_("The run failed. The server's log has the cause."))


def _finish(job: Import, stage: Stage, **fields: Any) -> None:
    Import.objects.filter(pk=job.pk, stage=job.stage).update(stage=stage, **fields)


def _import(job: Import) -> None:
    is_check = job.stage == Stage.CHECKING

    def keep(report: ImportReport, entries: list[Entry]) -> None:
        # Its user agreed to leave out the rows that the check refused, and no others.
        if len(report.rejected) > job.report["rejected_count"]:
            raise ImportRefused(report)
        _write_refused(job, importer.table, report.rejected)
        _finish(job, Stage.DONE, report=report.summary(), journal=entries, finished_at=timezone.now())

    options = ImportOptions(**job.options | {"skip_invalid": True, "dry_run": is_check})
    importer = Importer(job.kind, read_file(job.upload), options, job.name, job.asked_by, job.note_progress, keep)
    try:
        report = importer.run()
    except ImportRefused:
        raise RuleBroken(_("The records have changed since the preview, so nothing was imported.")) from None
    if is_check:
        _write_refused(job, importer.table, report.rejected)
        _finish(job, Stage.CHECKED, report=report.summary())


@transaction.atomic
def _undo(job: Import) -> None:
    assert job.finished_at
    assert job.asked_by
    wait_for_other_imports()
    entries = [Entry(*entry) for entry in job.journal]
    undoing.undo(entries, job.finished_at, by=job.asked_by, reason=_("Import of %s undone") % job.name)
    _finish(job, Stage.UNDONE, journal=[])


def _write_refused(job: Import, table: Table, rejected: Sequence[Rejection]) -> None:
    with job.refused_rows.open("w", encoding="utf-8", newline="") as file:
        file.writelines([UTF8_MARK, *csv_chunks(_refused_rows(table, rejected))])


def _refused_rows(table: Table, rejected: Sequence[Rejection]) -> Iterator[list[Any]]:
    """The refused rows as they were, each after its reason, so that they can be corrected and loaded."""
    cells = {row.line: row.cells for row in (*table.rows, *table.set_aside)}
    yield [_("Why it was refused"), *table.headers]
    yield from ([rejection.message, *cells[rejection.line]] for rejection in rejected)
