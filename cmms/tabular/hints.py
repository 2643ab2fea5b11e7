"""Hints in import errors about what to do next: an option for the command, or a control for a page."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.utils.translation import gettext as _

_is_for_page = ContextVar("is_for_page", default=False)


@contextmanager
def for_page() -> Iterator[None]:
    token = _is_for_page.set(True)
    try:
        yield
    finally:
        _is_for_page.reset(token)


def hinted(problem: str, *, command: str, page: str = "") -> str:
    return f"{problem} {page if _is_for_page.get() else command}".strip()


def named(name: str, label: object) -> str:
    return f"“{label}”" if _is_for_page.get() else name


def how_to_give(problem: str, field: str) -> str:
    command = _("Give --map %(name)s=COLUMN or --set %(name)s=VALUE.") % {"name": field}
    return hinted(problem, command=command, page=_("Choose its column, or give one value for every row."))
