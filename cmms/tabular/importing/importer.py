"""Imports a table into a kind of record: all or nothing, and safe to repeat."""

from dataclasses import replace
from typing import Any

from django.db import connection, transaction
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.kind import Kind
from cmms.core.models import User
from cmms.tabular.importing import layout
from cmms.tabular.importing.drafting import Drafter
from cmms.tabular.importing.job import Attempt, Draft, ImportOptions, ImportRefused, ImportReport
from cmms.tabular.importing.storing import Storer, key_of
from cmms.tabular.importing.targets import importable_kinds, targets_of
from cmms.tabular.reading import read_table

# Any number that no other advisory lock in the database uses.
IMPORT_LOCK = 0x636D6D73


def import_file(
    kind: Kind[Any], content: bytes, options: ImportOptions, *, name: str = "", by: User | None
) -> ImportReport:
    """Raises ImportRefused for rejected rows, unless they are to be skipped, and RuleBroken for the file as a whole."""
    if kind.name not in importable_kinds():
        raise RuleBroken(_("%s cannot be imported.") % kind.title)
    blank = Attempt(options, by, reason=_("Imported from %s") % name if name else _("Imported"))
    blank.require(kind, "add")
    targets = targets_of(kind)
    layout.check_field_names(targets, options)
    expected = layout.expected_headers(targets, options)
    table = read_table(content, name=name, encoding=options.encoding, sheet=options.sheet, expected=expected)

    report, drafter = ImportReport(), Drafter(kind, table, options)
    drafts = drafter.drafts(report)
    reserved = {key_of(kind, draft) for draft in drafts}
    while True:
        attempt = replace(blank, report=ImportReport(), refused={})
        _try(
            kind, drafts, attempt, reserved, keep=not options.dry_run and (options.skip_invalid or not report.rejected)
        )
        report.rejected += [drafter.rejection(draft.row, error) for draft, error in attempt.refused.items()]
        report.rejected.sort(key=lambda rejection: rejection.line)
        if report.rejected and not options.skip_invalid:
            raise ImportRefused(report)
        if not attempt.refused:
            return _joined(report, attempt.report)
        # Again without the refused rows, so that nothing is created for their sake.
        drafts = attempt.accepted(drafts)


def _try(kind: Kind[Any], drafts: list[Draft], attempt: Attempt, reserved: set[str], *, keep: bool) -> None:
    with transaction.atomic():
        _wait_for_other_imports()
        Storer(kind, attempt, reserved).store(drafts)
        transaction.set_rollback(not keep or bool(attempt.refused))


def _wait_for_other_imports() -> None:
    """Two imports of one file at once would each find its rows new. SQLite has one writer at a time anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [IMPORT_LOCK])


def _joined(read: ImportReport, stored: ImportReport) -> ImportReport:
    return replace(
        read,
        created=stored.created,
        updated=stored.updated,
        unchanged=stored.unchanged,
        also_created=stored.also_created,
        notes=read.notes + stored.notes,
    )
