"""Imports a table into a kind of record: all or nothing, and safe to repeat."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.db import connection, transaction
from django.utils.translation import gettext as _

from cmms.core.declarations import Kind
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.core.services import journal
from cmms.tabular.importing import layout
from cmms.tabular.importing.drafts import Drafter
from cmms.tabular.importing.job import Attempt, Draft, ImportOptions, ImportRefused, ImportReport, Progress
from cmms.tabular.importing.storing import Storer, key_of
from cmms.tabular.importing.targets import importable_kinds, targets_of
from cmms.tabular.reading import read_table
from cmms.tabular.table import Table

# Any number that no other advisory lock in the database uses.
IMPORT_LOCK = 0x636D6D73


@dataclass
class Importer:
    kind: Kind[Any]
    content: bytes
    options: ImportOptions
    name: str = ""
    by: User | None = None
    on_progress: Progress = lambda share: None
    # Called in the transaction that stores the rows, so that both are kept or neither.
    on_stored: Callable[[ImportReport, list[journal.Entry]], None] = lambda report, entries: None

    @cached_property
    def table(self) -> Table:
        options = self.options
        return read_table(
            self.content,
            name=self.name,
            encoding=options.encoding,
            sheet=options.sheet,
            header_line=options.header_line,
            expected=layout.expected_headers(targets_of(self.kind), options),
        )

    def run(self) -> ImportReport:
        """Import the table.

        Raises ImportRefused for rejected rows, unless they are to be skipped, and RuleBroken for the whole file.
        """
        kind, options = self.kind, self.options
        if kind.name not in importable_kinds():
            raise RuleBroken(_("%s cannot be imported.") % kind.title)
        reason = _("Imported from %s") % self.name if self.name else _("Imported")
        blank = Attempt(options, self.by, reason, on_progress=self.on_progress)
        blank.require(kind, "add")
        layout.check_field_names(targets_of(kind), options)

        read, drafter = ImportReport(), Drafter(kind, self.table, options)
        drafts = drafter.drafts(read)
        reserved = {key_of(kind, draft) for draft in drafts}
        while True:
            attempt = replace(blank, report=ImportReport(), refused={})
            report = self._try(drafts, attempt, reserved, read)
            read.rejected += [drafter.rejection(draft.row, error) for draft, error in attempt.refused.items()]
            read.rejected.sort(key=lambda rejection: rejection.line)
            if read.rejected and not options.skip_invalid:
                raise ImportRefused(read)
            if not attempt.refused:
                return report
            # Again without the refused rows, so that nothing is created for their sake.
            drafts = attempt.accepted(drafts)

    @transaction.atomic
    def _try(self, drafts: list[Draft], attempt: Attempt, reserved: set[str], read: ImportReport) -> ImportReport:
        wait_for_other_imports()
        with journal.kept() as entries:
            Storer(self.kind, attempt, reserved).store(drafts)
        stored = attempt.report
        report = replace(
            stored,
            left_out=read.left_out,
            rejected=read.rejected,
            unused_columns=read.unused_columns,
            notes=read.notes + stored.notes,
        )
        if self.options.dry_run or attempt.refused or (read.rejected and not self.options.skip_invalid):
            transaction.set_rollback(True)
        else:
            self.on_stored(report, entries)
        return report


def wait_for_other_imports() -> None:
    """Take the import lock on PostgreSQL.

    Two imports of one file at once would each find its rows new. SQLite has one writer at a time anyway.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [IMPORT_LOCK])
