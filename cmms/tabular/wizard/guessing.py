"""Guesses which kind of record a file holds."""

import hashlib
from collections.abc import Mapping
from typing import Any

from cmms.core.declarations import Kind
from cmms.core.models import User
from cmms.tabular.cells import name_key
from cmms.tabular.importing.column_shapes import Shape, shape_of
from cmms.tabular.importing.job import ImportOptions
from cmms.tabular.importing.layout import find_sources
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.targets import importable_kinds, targets_of
from cmms.tabular.table import Table

# So few known headers may match by chance.
FEW_HEADERS = 2


def kinds_for(user: User) -> dict[str, Kind[Any]]:
    """The kinds that the user may import, the usual ones first."""
    allowed = [kind for kind in importable_kinds().values() if kind.allows(user, "add")]
    return {kind.name: kind for kind in sorted(allowed, key=lambda kind: not rules_for(kind.model).is_usual)}


def signature_of(table: Table) -> str:
    if table.header_line is None:
        return ""
    return hashlib.sha256("\0".join(map(name_key, table.headers)).encode()).hexdigest()


def likeliest_kind(table: Table, kinds: Mapping[str, Kind[Any]]) -> Kind[Any]:
    """The kind that knows most of the headers, and of those the one that lacks fewest."""

    def fit(kind: Kind[Any]) -> tuple[int, bool, int]:
        targets = targets_of(kind)
        sources = find_sources(table, targets, ImportOptions(create_missing=True), rules_for(kind.model))
        lacking = sum(target.is_required and name not in sources for name, target in targets.items())
        return sum(len(source.columns) for source in sources.values()), rules_for(kind.model).is_usual, -lacking

    best = max(kinds.values(), key=fit)
    if fit(best)[0] <= FEW_HEADERS and fit(best)[2] < 0 and "failures" in kinds:
        # Dated rows under unknown headers are most likely a log of failures.
        is_dated = any(shape_of(table, index) == Shape.DATE for index in range(len(table.headers)))
        return kinds["failures"] if is_dated else best
    return best
