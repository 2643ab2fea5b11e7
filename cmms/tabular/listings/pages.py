from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path

from cmms.core import display
from cmms.core.access import Roles
from cmms.core.forms import SerializerForm
from cmms.core.models import Listed, StoredTally
from cmms.core.services.tallies import TALLIES
from cmms.core.tables import table_cell
from cmms.core.views.tallies import TalliedPage
from cmms.tabular.listings.bulk_choice import choose
from cmms.tabular.listings.listing import LISTINGS, Choice, Listing, Outline
from cmms.tabular.views import table_response

PAGE_SIZE = 100


class ListingPage(TalliedPage):
    template_name = "tabular/listing.html"
    listing: Listing = None  # type: ignore[assignment]  # as_view() sets it.

    def permitted_roles(self) -> Roles:
        return self.listing.roles

    @cached_property
    def query(self) -> SerializerForm:
        return SerializerForm.for_query(self.listing.query, self.request.GET, user=self.request.user)

    @cached_property
    def outline(self) -> Outline:
        return self.listing.outline or Outline(self.listing.rows, list)

    @cached_property
    def figures(self) -> Sequence[Any]:
        if self.query.is_valid():
            with self.query.showing_refusals():
                return self.outline.figures(self.request.user, **self.query.validated)
        return []

    @cached_property
    def rows(self) -> Sequence[Any]:
        return self.outline.complete(self.figures)

    def latest_tally(self) -> StoredTally | None:
        if self.listing.digest and self.query.is_valid():
            with self.query.showing_refusals():
                return TALLIES[self.listing.name].latest(self.request.user, **self.query.validated)
        return None

    @property
    def choice(self) -> Choice | None:
        choice = self.listing.choice
        return choice if choice and self.request.user.role in choice.roles else None

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        # Working out the rows may still refuse the query, and a file has no place to say so.
        if (ending := request.GET.get("export")) in ("csv", "xlsx") and (self.rows or self.query.is_valid()):
            return table_response(self.listing.exported(self.rows), self.listing.name, ending)
        return super().get(request)

    def post(self, request: Any) -> HttpResponse:
        if not (choice := self.choice):
            raise PermissionDenied
        form = SerializerForm(choice.input, request.POST, user=request.user)
        if form.is_valid():
            with form.showing_refusals():
                stored = choose(self.listing, choice, request.POST.getlist("parts"), by=request.user, **form.validated)
                messages.success(request, choice.done % {"count": len(stored)})
                return redirect(choice.landing() if choice.landing else request.get_full_path())
        return self.show(form=form, ticked=request.POST.getlist("parts"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user, number, choice = self.request.user, self.request.GET.get("page"), self.choice
        if self.listing.digest and self.tally:
            headline = self.tally.figures["headline"]
            page = Paginator(self.tally.figures["keys"], PAGE_SIZE).get_page(number)
            shown = self.listing.digest.rows(user, page.object_list, **self.query.validated)
        else:
            page = Paginator(self.figures, PAGE_SIZE).get_page(number)
            headline = self.listing.headline(self.figures) if self.query.is_valid() else ""
            shown = self.outline.complete(page.object_list)
        context.setdefault("form", choice and SerializerForm(choice.input, user=user))
        rows = [(row.part.code if choice and choice.offered(row) else "", list(self.cells(row))) for row in shown]
        return context | {
            "listing": self.listing,
            "query": self.query,
            "headline": headline,
            "page": page,
            "rows": rows,
            "choice": any(code for code, _cells in rows) and choice,
        }

    @cached_property
    def labels(self) -> list[str]:
        return [str(cell.label) for cell in self.listing.cells]

    def cells(self, row: Any) -> Iterator[tuple[str, str, Any]]:
        for cell, label in zip(self.listing.cells, self.labels, strict=True):
            value = cell.show(row) or display.NOTHING
            text = display.link(value, self.request.user) if isinstance(value, Listed) else value
            yield table_cell("numeric" if cell.numeric else "", label, text)


def listing_pages() -> list[URLPattern]:
    return [path(f"{name}/", ListingPage.as_view(listing=listing), name=name) for name, listing in LISTINGS.items()]
