"""Settles which pass of the repeated hour a row means, where it gives no offset."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from datetime import UTC, datetime
from typing import Any

from cmms.core import wall_clock
from cmms.core.logged_times import Logged, at_second_pass
from cmms.core.text import code_key
from cmms.tabular.importing import matching
from cmms.tabular.importing.job import Draft
from cmms.tabular.importing.rules import Series
from cmms.tabular.readers.dates import FirstPass


def end_after(start: Any, end: Any) -> Any:
    return wall_clock.end_after(start, end) if isinstance(end, FirstPass) else end


def follow_order(columns: dict[str, list[Any]], series: Series, is_wanted: Sequence[bool]) -> dict[int, datetime]:
    """Move times to the second pass where the order of their point's or meter's rows shows it.

    Returns the first pass of each moved row, by its index, unless another row stands there.
    """
    times = columns.get(series.time, [])
    if FirstPass not in map(type, times):
        return {}
    subjects, values = (columns.get(name) or [None] * len(times) for name in (series.subject, series.value))
    logs, vacated = defaultdict(list), dict[int, datetime]()
    for index, (subject, at, value) in enumerate(zip(subjects, times, values, strict=True)):
        if is_wanted[index] and isinstance(at, datetime):
            logs[code_key(str(subject))].append(Logged(index, at, value, isinstance(at, FirstPass)))
    for log in logs.values():
        moved = list(at_second_pass(log))
        for entry in moved:
            times[entry.place] = wall_clock.second_pass(entry.at)
        taken = {times[entry.place] for entry in log} if moved else set()
        vacated |= {entry.place: plain(entry.at) for entry in moved if entry.at not in taken}
    return vacated


def plain(value: Any) -> Any:
    """A time that nothing has moved stays at its first pass."""
    return datetime.combine(value.date(), value.time(), UTC) if isinstance(value, FirstPass) else value


def loaded_before(records: Mapping[Draft, Any], fields: Sequence[Any], stored: Any) -> list[Draft]:
    """The rows that a release which knew no second pass has stored at another time.

    One reading may equal that of an hour before by chance, so all such rows of a point, meter or machine must be there.
    """
    groups = defaultdict(list)
    for draft, record in records.items():
        if draft.once_read_as:
            former = copy(record)
            vars(former).update(draft.once_read_as)
            groups[matching.content_of(record, [f for f in fields if f.is_relation])].append((draft, former))
    if not groups:
        return []
    found = matching.contents_near([former for rows in groups.values() for _draft, former in rows], fields, stored)
    known = (rows for rows in groups.values() if all(matching.content_of(r, fields) in found for _draft, r in rows))
    return [draft for rows in known for draft, _former in rows]
