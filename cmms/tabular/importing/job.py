"""The options, the report and the working state of an import."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core.declarations import Kind
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.tabular.cells import Row, as_text
from cmms.tabular.table import Rejection

REJECTIONS_SHOWN = 50
REASONS_SHOWN, EXAMPLES_SHOWN = 15, 5
RECORDS_END = ("today", "end-of-file", "last-record")

# A callback that receives the share of the work that is done.
Progress = Callable[[float], None]


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    # By field: its column, and its value wherever the file gives none.
    mapping: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    # By column: the values of which a row must hold one.
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # By field: what each of the file's values stands for.
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # Whether a column that is not mapped goes to the field that its header names.
    guess_columns: bool = True
    # 0 for a table without a header.
    header_line: int | None = None
    encoding: str | None = None
    sheet: str | None = None
    dates: str | None = None
    decimal: str | None = None
    # By field: the unit of a duration's bare numbers.
    units: Mapping[str, str] = field(default_factory=dict)
    # Until when the machines that the import creates were observed: one of RECORDS_END.
    records_end: str | None = None
    create_missing: bool = False
    skip_invalid: bool = False
    dry_run: bool = False

    def within(self, fields: Container[str]) -> Self:
        """These options without what they say of other fields, such as a custom one that has since been deleted."""
        by_field: dict[str, Any] = {"mapping": self.mapping, "constants": self.constants, "values": self.values}
        kept: dict[str, Any] = {
            option: {n: given[n] for n in given if n in fields} for option, given in by_field.items()
        }
        return replace(self, **kept)


@dataclass
class ImportReport:
    """Each row of the table is created, updated, unchanged, left out or rejected."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    left_out: int = 0
    rejected: list[Rejection] = field(default_factory=list)
    # The records that rows named and that did not exist, counted by the name of their kind.
    also_created: Counter[str] = field(default_factory=Counter)
    unused_columns: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # For a dry run: its first records, as `samples_of` gives them.
    samples: list[dict[str, Any]] = field(default_factory=list)
    # How the file was read, in sentences.
    understood: list[str] = field(default_factory=list)
    # The new machines whose last record is old: their `count`, the file's `last` date, and the `note` about them.
    silent_machines: dict[str, Any] = field(default_factory=dict)

    def summary(self, most_rejections: int | None = REJECTIONS_SHOWN) -> dict[str, Any]:
        """The report as JSON."""
        shown = [
            {"line": rejection.line, "message": rejection.message} for rejection in self.rejected[:most_rejections]
        ]
        return vars(self) | {"rejected": shown, "rejected_count": len(self.rejected), "reasons": self._reasons()}

    def _reasons(self) -> list[dict[str, Any]]:
        """The commonest reasons for rejection: each with its first messages, and how many more rows it has."""
        alike = defaultdict(list)
        for rejection in self.rejected:
            alike[rejection.column, rejection.reason].append(rejection)
        reasons = []
        for rejections in sorted(alike.values(), key=len, reverse=True)[:REASONS_SHOWN]:
            different = {as_text(rejection.value): rejection for rejection in reversed(rejections)}
            shown = sorted(different.values(), key=lambda rejection: rejection.line)[:EXAMPLES_SHOWN]
            reasons.append({"messages": [one.message for one in shown], "others": len(rejections) - len(shown)})
        return reasons


class LeftOut(Exception):  # Not an error.
    """Raised by `derive` for a sound row that is not a record of this kind. The message says which rows those are."""


class ImportRefused(RuleBroken):
    """Some rows were rejected, so nothing was stored."""

    def __init__(self, report: ImportReport) -> None:
        count = len(report.rejected)
        message = ngettext(
            "Nothing was imported: %d row is rejected. Correct it, or give --skip-invalid.",
            "Nothing was imported: %d rows are rejected. Correct them, or give --skip-invalid.",
            count,
        )
        super().__init__(message % count)
        self.report = report


@dataclass(frozen=True, slots=True, eq=False)
class Draft:
    """A row's values by field. An empty cell is None, and another record is still its code."""

    row: Row
    values: dict[str, Any]
    # The times that were read otherwise before the second pass of the repeated hour was known.
    once_read_as: Mapping[str, Any] | None = None


@dataclass
class Attempt:
    """One try at storing the rows. It is rolled back if it refuses any of them."""

    options: ImportOptions
    by: User | None
    reason: str
    on_progress: Progress
    report: ImportReport = field(default_factory=ImportReport)
    refused: dict[Draft, RuleBroken] = field(default_factory=dict)

    def visible(self, kind: Kind[Any]) -> Any:
        records = kind.model.objects.order_by("pk")
        return records if self.by is None else records.visible_to(self.by)

    def require(self, kind: Kind[Any], verb: str) -> None:
        if self.by is not None and not kind.allows(self.by, verb):
            message = _("Your role may not add %s.") if verb == "add" else _("Your role may not change %s.")
            raise RuleBroken(message % kind.model._meta.verbose_name_plural)

    def refuse(self, draft: Draft, reason: object, field: str | None = None) -> None:
        self.refused.setdefault(draft, RuleBroken(str(reason), field=field))

    def accepted(self, drafts: Sequence[Draft]) -> list[Draft]:
        return [draft for draft in drafts if draft not in self.refused]
