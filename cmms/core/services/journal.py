"""Journals which records a piece of work saves, whichever services it calls, so that it can be undone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from typing import Any, NamedTuple

from cmms.core import kind_index


class Entry(NamedTuple):
    kind: str
    # In ISO form. The history holds what the changed records were before this instant.
    at: str
    created: list[int]
    changed: list[int]


_open: ContextVar[list[Entry] | None] = ContextVar("journal", default=None)


@contextmanager
def kept() -> Iterator[list[Entry]]:
    entries: list[Entry] = []
    token = _open.set(entries)
    try:
        yield entries
    finally:
        _open.reset(token)


def note(changes: Sequence[Any], at: datetime) -> None:
    if (entries := _open.get()) is not None:
        created, changed = ([c.record.pk for c in changes if (c.before is None) == new] for new in (True, False))
        entries.append(Entry(kind_index.kind_of(type(changes[0].record)).name, at.isoformat(), created, changed))
