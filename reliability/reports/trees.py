"""A tree as a drawing: one row for each node, so that it grows downwards and fits a phone or a page."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.text import Truncator
from django_stubs_ext import StrOrPromise

from cmms.core.printing import Drawing

ROW, INDENT, LETTER, MOST_ROWS = 34, 36, 8, 600


class Node(NamedTuple):
    name: str
    note: str
    # and, or, at-least, event, transfer or block.
    symbol: str
    children: Sequence["Node"] = ()


def _flattened(node: Node, depth: int) -> Iterator[tuple[Node, int]]:
    yield node, depth
    for child in node.children:
        yield from _flattened(child, depth + 1)


def draw_tree(title: StrOrPromise, top: Node) -> Drawing:
    rows, latest, width = [], dict[int, int](), 0
    for place, (node, depth) in zip(range(MOST_ROWS), _flattened(top, 0), strict=False):
        x, y, name = (
            20 + INDENT * depth,
            20 + ROW * place,
            Truncator("".join(filter(str.isprintable, node.name))).chars(60),
        )
        latest[depth], width = y, max(width, x + 40 + LETTER * (len(name) + len(node.note)))
        branch = f"M{x - INDENT} {latest[depth - 1] + 11}V{y}H{x - 11}" if depth else ""
        rows.append({"x": x, "y": y, "name": name, "note": node.note, "symbol": node.symbol, "branch": branch})
    return Drawing(
        title,
        render_to_string("reliability/tree.svg", {"rows": rows, "width": width, "height": ROW * len(rows) + 8}).strip(),
    )
