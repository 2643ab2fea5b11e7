"""Import rules for one kind of record. An app registers them in its `imports` module."""

from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any, NamedTuple, TypeVar

from django.db.models import Model
from django_stubs_ext import StrOrPromise

from cmms.tabular.importing.job import Attempt, Draft, ImportReport
from cmms.tabular.readers.conventions import Reader


class Extra(NamedTuple):
    """A column that is no field, for `derive` to take."""

    label: StrOrPromise
    reader: Reader
    aliases: Sequence[str] = ()


class Layout(NamedTuple):
    """Another system's table, known by some of its headers."""

    marks: Sequence[str]
    # By field: its column, or "" where the column that bears the field's name means something else.
    mapping: Mapping[str, str]


class Series(NamedTuple):
    """The fields of a logger's row."""

    subject: str
    time: str
    value: str


class ImportRules:
    # Whether a plant is likely to import this kind of record.
    is_usual = False
    # Further headers by which a field's column is recognised.
    aliases: Mapping[str, Sequence[str]] = {}
    # The headers of the column with a field's time of day, where that stands apart from the date.
    time_aliases: Mapping[str, Sequence[str]] = {}
    # Further spellings of a field's choices.
    spellings: Mapping[str, Mapping[str, str]] = {}
    # Readers in place of a field's usual one.
    readers: Mapping[str, Reader] = {}
    extras: Mapping[str, Extra] = {}
    layouts: Sequence[Layout] = ()
    # Pairs of a start and its end, the likeliest first.
    spans: Sequence[tuple[str, str]] = ()
    # For rows that a logger writes in order of time, which tells the two passes of the repeated hour apart.
    series: Series | None = None
    # By duration: the spans that it should equal, the surest first.
    measured_by: Mapping[str, Sequence[tuple[str, str]]] = {}
    # The fields that are durations although their names do not say "hours", each with the unit that it is stored in.
    durations: Mapping[str, str] = {}
    # By the name of a Shape: the fields that a page proposes, in turn, for columns whose headers are unknown.
    guesses: Mapping[str, Sequence[str]] = {}
    # Fields with a default that a page still asks for, where no column gives them.
    asked_for: Sequence[str] = ()
    # The required fields that `derive` fills: always, or from the extra column that stands in for them.
    derived: Sequence[str] = ()
    stands_in_for: Mapping[str, str] = {}
    # Only where no rule needs to see all the rows at once. It shows progress, and takes less memory.
    is_saved_in_batches = False
    # For records that are never deleted: the function that reverses one. It is called with a `reason` and `by`.
    reverse: Callable[..., None] | None = None
    # The relations that a missing record needs besides its code. The row that names it gives them.
    needed_when_missing: Sequence[str] = ()
    # For records with no code: the fields that tell them apart. A row that gives a stored one's values updates it.
    known_by: Sequence[str] = ()

    def stored_with(self, keys: Set[Any]) -> Mapping[Any, Any]:
        """The stored records by their values of `known_by`, where a relation is its id and a text its `code_key`."""
        return {}

    def derive(self, values: dict[str, Any]) -> None:
        """Turn a row's added columns into fields, or raise RuleBroken."""

    def describe(self, drafts: Sequence[Draft], report: ImportReport) -> None:
        """Add to the report what the rows are understood to say."""

    def complete(self, record: Any, values: Mapping[str, Any]) -> None:
        """Adjust a record that a row has filled, before it is compared with the stored one."""

    def complete_missing(self, named: Mapping[str, tuple[Any, list[Draft]]], attempt: Attempt) -> None:
        """Fill in the records that are about to be created, each from the rows that name it."""

    def before_saving(self, records: Sequence[Any], attempt: Attempt) -> None:
        """Prepare what the rows' records rely on."""


R = TypeVar("R", bound=type[ImportRules])

_rules: dict[type[Model], ImportRules] = {}


def register(model: type[Model]) -> Callable[[R], R]:
    def keep(declaration: R) -> R:
        _rules[model] = declaration()
        return declaration

    return keep


def rules_for(model: type[Model]) -> ImportRules:
    return _rules.get(model) or ImportRules()
