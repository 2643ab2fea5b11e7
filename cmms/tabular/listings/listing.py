from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from django.urls import reverse
from django_stubs_ext import StrOrPromise
from rest_framework.serializers import DecimalField, Serializer

from cmms.core import navigation
from cmms.core.access import READERS, Roles
from cmms.core.models import Listed, User
from cmms.core.serializers import Input
from cmms.core.services.tallies import Tally, add_tally


class Cell(NamedTuple):
    """A column. A cell that is a record becomes a link."""

    label: StrOrPromise
    show: Callable[[Any], StrOrPromise | Listed | None]
    numeric: bool = True


@dataclass(frozen=True)
class Choice:
    """A bulk action on the rows that a user ticks. A row is known by the code of its `part`."""

    name: str
    label: StrOrPromise
    roles: Roles
    # Called with the rows, the validated input as keywords, and `by`. Returns the records that it stored.
    run: Callable[..., Sequence[Listed]]
    # The success message, with %(count)d.
    done: StrOrPromise
    offered: Callable[[Any], bool]
    input: type[Input] = Input
    # The address to go on to, if not the listing.
    landing: Callable[[], str] | None = None


class Outline(NamedTuple):
    """For a listing of thousands: all the rows as plain figures, of which a page completes those that it shows."""

    # Called like the listing's `rows`. The headline is made from these.
    figures: Callable[..., Sequence[Any]]
    complete: Callable[[Any], Sequence[Any]]


class Digest(NamedTuple):
    """For a listing that takes a large plant long: a worker stores its headline, and a key to each of its rows."""

    # Gives JSON for a row, or for its figures if the listing has an outline.
    key: Callable[[Any], Any]
    # Called with the user, a page's keys, and the validated query as keywords. It leaves out the rows that have gone.
    rows: Callable[..., Sequence[Any]]


@dataclass(frozen=True)
class Listing:
    name: str
    title: StrOrPromise
    intro: StrOrPromise
    icon: str
    # Called with the user, and the validated query as keywords.
    rows: Callable[..., Sequence[Any]]
    row: type[Serializer]
    cells: Sequence[Cell]
    # The one sentence above the rows, of which there may be none.
    headline: Callable[[Sequence[Any]], str]
    query: type[Input] = Input
    choice: Choice | None = None
    roles: Roles = READERS
    outline: Outline | None = None
    digest: Digest | None = None

    @property
    def url(self) -> str:
        return reverse(self.name)

    def exported(self, rows: Sequence[Any]) -> Iterator[list[Any]]:
        return exported(self.row, rows)


def exported(row_serializer: type[Serializer], rows: Sequence[Any]) -> Iterator[list[Any]]:
    """A header and the rows, for a spreadsheet, in which amounts are numbers."""
    serializer = row_serializer()
    decimals = {name for name, field in serializer.fields.items() if isinstance(field, DecimalField)}
    yield list(serializer.fields)
    for row in rows:
        values = serializer.to_representation(row)
        yield [Decimal(value) if value and name in decimals else value for name, value in values.items()]


LISTINGS: dict[str, Listing] = {}


def _digested(listing: Listing, digest: Digest, user: User, **query: Any) -> dict[str, Any]:
    figures = (listing.outline.figures if listing.outline else listing.rows)(user, **query)
    return {"headline": listing.headline(figures), "keys": list(map(digest.key, figures))}


def add_listing(listing: Listing, menu: navigation.Menu | None = None) -> Listing:
    LISTINGS[listing.name] = listing
    if listing.digest:
        add_tally(Tally(listing.name, partial(_digested, listing, listing.digest), listing.query))
    if menu:
        navigation.add_page(navigation.Link(menu, listing.title, listing.name, listing.icon, listing.roles))
    return listing
