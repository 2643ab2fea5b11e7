"""Import rules for one kind of record. An app registers them in its `imports` module."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from django.db.models import Model
from django_stubs_ext import StrOrPromise

from cmms.tabular.conventions import Reader
from cmms.tabular.importing.job import Attempt, Draft


class Extra(NamedTuple):
    """A column that is no field, for `derive` to take."""

    label: StrOrPromise
    reader: Reader
    aliases: Sequence[str] = ()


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
    # The required fields that `derive` fills: always, or from the extra column that stands in for them.
    derived: Sequence[str] = ()
    stands_in_for: Mapping[str, str] = {}
    # Only where no rule needs to see all the rows at once. It shows progress, and takes less memory.
    is_saved_in_batches = False
    # For records that are never deleted: the function that reverses one. It is called with a `reason` and `by`.
    reverse: Callable[..., None] | None = None
    # The relations that a missing record needs besides its code. The row that names it gives them.
    needed_when_missing: Sequence[str] = ()

    def derive(self, values: dict[str, Any]) -> None:
        """Turn a row's added columns into fields, or raise RuleBroken."""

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
