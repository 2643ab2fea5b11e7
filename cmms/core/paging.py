"""Pagination for lists that may have millions of rows."""

from typing import Any

from django.core.paginator import Page, Paginator

PAGE_SIZE = 50
# Counting further than this past the open page costs more than it tells.
COUNTED_AHEAD = 1000
LAST_PAGE = 10**7


def first_of(records: Any, most: int) -> tuple[list[Any], bool]:
    """The first rows of a queryset, and whether it has more."""
    found = list(records[: most + 1])
    return found[:most], len(found) > most


def page_of(records: Any, number: str | None, shown: Any = None) -> Page:
    """A page of a queryset, or of `shown`, which wraps it."""
    wanted = int(number) if number and number.isdecimal() and len(number) < 20 else 1
    most = (min(wanted, LAST_PAGE) - 1) * PAGE_SIZE + COUNTED_AHEAD
    count = records.order_by().values("pk")[: most + 1].count()
    paginator = Paginator(records if shown is None else shown, PAGE_SIZE)
    vars(paginator).update(count=min(count, most), has_more=count > most)
    return paginator.get_page(wanted)
