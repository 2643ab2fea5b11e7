"""What a signed sheet says, against what its records say now."""

from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple

from cmms.core.printing.sheets import Json


class Difference(NamedTuple):
    """`signed` is empty for what was added since, and `now` for what is gone."""

    where: str
    signed: str
    now: str


def between(signed: Json, now: Json, *, skipped: Collection[str], awaited: Collection[str]) -> list[Difference]:
    """Compare two stored sheets of one language.

    Blocks with a `skipped` title are left out, and so are facts with an `awaited` label that were signed empty.
    """
    old, new = (
        [((block["kind"], block["title"]), block) for block in sheet["blocks"] if block["title"] not in skipped]
        for sheet in (signed, now)
    )
    found = [Difference(now["title"], signed["subtitle"], now["subtitle"])]
    for before, after in _paired(old, new):
        if before and after and before["kind"] != after["kind"]:
            found += [*_of_block(before, {}), *_of_block({}, after)]
        else:
            found += _of_block(before or {}, after or {})
    return [d for d in found if d.signed != d.now and (d.signed or d.where not in awaited)]


def _paired(old: Sequence[tuple[Any, Any]], new: Sequence[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
    """Pair values by their keys, and the rest by position, so that a reworded label alone is no difference."""
    matcher = SequenceMatcher(None, [key for key, _value in old], [key for key, _value in new])
    for _tag, start, end, new_start, new_end in matcher.get_opcodes():
        yield from zip_longest((value for _key, value in old[start:end]), (v for _key, v in new[new_start:new_end]))


def _of_block(before: Json, after: Json) -> Iterator[Difference]:
    kind, title = (after or before)["kind"], (after or before)["title"]
    if kind == "facts":
        old, new = ([(pair[0], pair) for pair in block.get("pairs", ())] for block in (before, after))
        for was, now in _paired(old, new):
            yield Difference((now or was)[0], was[1] if was else "", now[1] if now else "")
    elif kind == "text":
        yield Difference(title, before.get("body", ""), after.get("body", ""))
    elif kind == "grid":
        yield from _of_grid(title, before, after)
    elif kind == "photos":
        shown, present = (dict(block.get("photos", ())) for block in (before, after))
        yield from (Difference(title, caption, "") for pk, caption in shown.items() if pk not in present)
        yield from (Difference(title, "", caption) for pk, caption in present.items() if pk not in shown)


def _of_grid(title: str, before: Json, after: Json) -> Iterator[Difference]:
    old, new = ([(tuple(row), row) for row in block.get("rows", ())] for block in (before, after))
    for was, now in _paired(old, new):
        if not (was and now):
            yield Difference(title, _joined(was or ()), _joined(now or ()))
        elif was != now:
            columns = (list(zip(b["header"], enumerate(row), strict=True)) for b, row in ((before, was), (after, now)))
            for old_cell, new_cell in _paired(*columns):
                if old_cell and new_cell:  # A column that only one release prints is no change of the records.
                    where = _joined([title, *now[:2], after["header"][new_cell[0]]])
                    yield Difference(where, old_cell[1], new_cell[1])


def _joined(cells: Sequence[str]) -> str:
    return " · ".join(filter(None, cells))
