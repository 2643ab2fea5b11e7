"""What an app adds to the import of its records. It registers that in its `imports` module."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from django.db.models import Model

from cmms.tabular.conventions import Reader
from cmms.tabular.importing.job import Attempt, Draft


class ImportRules:
    # Further headers by which a field's column is recognised.
    aliases: Mapping[str, Sequence[str]] = {}
    # Further spellings of a field's choices.
    spellings: Mapping[str, Mapping[str, str]] = {}
    # Readers in place of a field's usual one. A name that is no field adds a column, for `derive` to take.
    readers: Mapping[str, Reader] = {}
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
