"""Imports a table into a kind of record: all or nothing, and safe to repeat."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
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
from cmms.tabular.importing.rehearsal import rehearsal
from cmms.tabular.importing.row_order import has_generations
from cmms.tabular.importing.storing import Storer, key_of
from cmms.tabular.importing.targets import fields_of, importable_kinds, targets_of
from cmms.tabular.reading import read_table
from cmms.tabular.table import Table

# Any number that no other advisory lock in the database uses.
IMPORT_LOCK = 0x636D6D73
# An import that others' changes overtake this often is worked out under the lock.
MOST_PLANS = 3
# The garbage collector waits for this many new objects, instead of 700.
OBJECTS_BETWEEN_COLLECTIONS = 200_000


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Spare the garbage collector its walks over a growing heap of rows, all of which are still in use."""
    usual = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if usual[0] != OBJECTS_BETWEEN_COLLECTIONS:  # Otherwise another thread's import restores it.
            gc.set_threshold(*usual)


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

    @_rare_collections()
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
        names_its_own_kind = any(field.related_model is kind.model for field in fields_of(kind))
        reserved = {key_of(kind, draft) for draft in drafts} if names_its_own_kind else set()
        while True:
            attempt = self._attempt(drafts, blank, reserved, read)
            read.rejected += [drafter.rejection(draft.row, error) for draft, error in attempt.refused.items()]
            read.rejected.sort(key=lambda rejection: rejection.line)
            if read.rejected and not options.skip_invalid:
                raise ImportRefused(read)
            if not attempt.refused:
                return _full_report(read, attempt.report)
            # Again without the refused rows, so that nothing is created for their sake.
            drafts = attempt.accepted(drafts)

    def _attempt(self, drafts: list[Draft], blank: Attempt, reserved: set[str], read: ImportReport) -> Attempt:
        """Store the drafts, unless any is refused or this is a dry run."""

        def storer() -> Storer:
            return Storer(self.kind, replace(blank, report=ImportReport(), refused={}), reserved)

        is_rehearsed = self.options.dry_run or bool(read.rejected and not self.options.skip_invalid)
        # Only SQLite makes other writers wait. A tree's rows cannot be planned before their parents are stored.
        if not is_rehearsed and connection.vendor == "sqlite" and not has_generations(self.kind, drafts):
            for _plan in range(MOST_PLANS):
                if attempt := self._plan_and_store(storer(), drafts, read):
                    return attempt
        at_once = storer()
        with rehearsal() if is_rehearsed else transaction.atomic(), journal.kept() as entries:
            wait_for_other_imports()
            at_once.store(drafts)
            if not is_rehearsed:
                self._conclude(at_once.attempt, read, entries)
        return at_once.attempt

    def _plan_and_store(self, storer: Storer, drafts: list[Draft], read: ImportReport) -> Attempt | None:
        """Hold the write lock only to store. Returns None if what others stored meanwhile calls for a new plan."""
        attempt = storer.attempt
        with rehearsal() if self.options.create_missing else nullcontext():
            plan = storer.plan(drafts)
        with plan:
            storer.check_ahead(plan)
            if plan.checked and plan.checked.problems:
                if plan.is_overtaken(attempt.visible(self.kind)):
                    return None
                storer.refuse(plan.checked.problems, plan.records)
            if not attempt.refused:
                with transaction.atomic(), journal.kept() as entries:
                    if not storer.store_planned(plan):
                        transaction.set_rollback(True)
                        return None
                    self._conclude(attempt, read, entries)
                return attempt
        if not self.options.skip_invalid:
            # Nothing will be stored. The rest is tried out, so that the report has every row to correct.
            rest = replace(attempt, report=ImportReport())
            plan.let_go()
            with rehearsal():
                Storer(self.kind, rest, storer.reserved).store(attempt.accepted(drafts))
        return attempt

    def _conclude(self, attempt: Attempt, read: ImportReport, entries: list[journal.Entry]) -> None:
        if attempt.refused:
            transaction.set_rollback(True)
        else:
            self.on_stored(_full_report(read, attempt.report), entries)


def _full_report(read: ImportReport, stored: ImportReport) -> ImportReport:
    """The report on reading the file, with what storing its rows adds."""
    return replace(
        read,
        created=stored.created,
        updated=stored.updated,
        unchanged=stored.unchanged,
        also_created=stored.also_created,
        samples=stored.samples,
        notes=read.notes + stored.notes,
        understood=read.understood + stored.understood,
        silent_machines=stored.silent_machines,
    )


def wait_for_other_imports() -> None:
    """Take the import lock on PostgreSQL.

    Two imports of one file at once would each find its rows new. SQLite has one writer at a time anyway.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [IMPORT_LOCK])
