from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import READERS, Roles
from cmms.core.display import exact
from cmms.core.errors import RuleBroken
from cmms.core.forms import SerializerForm
from cmms.core.forms.serializers import sentences
from cmms.core.paging import PAGE_SIZE
from equipment.models import Equipment
from inventory.models import Movement
from workorders.models import Absence, CrewMember, MaterialLine, Shift, Step, WorkOrder
from workorders.views.cards import WorkPage, list_url
from workorders.week import slots
from workorders.week.board import BACKLOG_STEP, Board
from workorders.week.coming import coming_in
from workorders.week.days import WEEK, monday_of
from workorders.week.inputs import MOST_SHOWN, BoardQuery, PlacementSerializer, WeekQuery, board_for, placement_from
from workorders.week.needs import Parts
from workorders.week.placing import Placement, place, placing_roles
from workorders.week.review import Review


class AnyWeekPage(WorkPage):
    """A page about the week that its address names."""

    roles = READERS
    asks: ClassVar[type[WeekQuery]] = WeekQuery

    @cached_property
    def query(self) -> SerializerForm:
        return SerializerForm.for_query(self.asks, self.request.GET, user=self.request.user)

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request) if self.query.is_valid() else self.refuse_address()

    def refuse_address(self) -> HttpResponse:
        messages.error(self.request, _("The address names no week, location or trade that can be shown."))
        return redirect(self.request.path)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        monday = monday_of(self.query.validated["week"])
        around = {"earlier": (monday - WEEK).isoformat(), "later": (monday + WEEK).isoformat()}
        return context | around | {"monday": monday, "today": self.today}


class BoardParts(AnyWeekPage):
    """The parts of the week's page that change. Its script fetches them, and posts each move here."""

    template_name = "workorders/week/parts.html"
    asks = BoardQuery
    shows = (WorkOrder, Equipment, Step, MaterialLine, Movement, Absence, CrewMember, Shift)

    def permitted_roles(self) -> Roles:
        return placing_roles() if self.request.method == "POST" else READERS

    @cached_property
    def board(self) -> Board:
        return board_for(self.request.user, self.query.validated)

    def refuse_address(self) -> HttpResponse:
        return HttpResponse(status=400)

    def post(self, request: Any) -> HttpResponse:
        if not self.query.is_valid():
            return self.refuse_address()
        try:
            placement = self.placement()
            self.apply(placement)
        except RuleBroken as error:
            return self.show(news=str(error), is_refused=True)
        return self.show(news=_news_of(placement), warnings=list(self.warnings(placement)))

    def apply(self, placement: Placement) -> None:
        place([placement], by=self.request.user)

    def placement(self) -> Placement:
        posted = self.request.POST
        entered = {name: posted[name] for name in ("order", "version", "estimated_hours") if posted.get(name)}
        given = PlacementSerializer(
            data=entered | {"day": posted.get("day") or None, "people": posted.getlist("people")},
            context={"user": self.request.user},
        )
        if not given.is_valid():
            raise RuleBroken(" ".join(sentences(next(iter(given.errors.values())))))
        return placement_from(given.validated_data)

    def warnings(self, placement: Placement) -> Iterator[str]:
        if placement.day is None:
            return
        board = self.board if placement.day in self.board.days else Board(self.request.user, placement.day, shown=0)
        for job in (job for job in board.planned if job.order == placement.order):
            yield from (caution.text for caution in job.cautions)
            if job.parts == Parts.LACKING:
                yield str(job.parts.label)
        for row in board.overloaded:
            for cell in (cell for cell in row.cells if cell.available and cell.is_overloaded):
                if row.person and any(entry.job.order == placement.order for entry in cell.entries):
                    words = {"person": row.person.user, "hours": exact(-cell.free), "day": _short(cell.day)}
                    yield _("%(person)s has %(hours)s h too many on %(day)s") % words

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        board, user = self.board, self.request.user
        # The script asks for news itself, so that none arrives in the middle of a drag.
        stamp = context.pop("page_stamp", "")
        return super().get_context_data(**context) | {
            "board": board,
            "stamp": stamp,
            "parts_url": reverse("week-parts"),
            "may_plan": user.role in placing_roles(),
            "may_staff": registry.kind_of(CrewMember).allows(user, "change"),
            "more": board.shown + BACKLOG_STEP if board.shown + BACKLOG_STEP <= MOST_SHOWN else None,
            "is_narrowed": bool(self.query.validated.keys() & {"q", "location", "trade"}),
            "overdue_url": list_url(overdue="true"),
            "list_url": list_url(has_day="true", day_since=board.monday, day_until=board.sunday),
        }


class WeekPage(BoardParts):
    """People by days, with the backlog beside them."""

    template_name = "workorders/week/page.html"
    http_method_names = ["get", "head", "options"]

    def refuse_address(self) -> HttpResponse:
        return AnyWeekPage.refuse_address(self)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        offered = (panel for panel in slots.panels if self.request.user.role in panel.roles)
        panels = [(panel, panel.context(self.request, self.board.monday)) for panel in offered]
        coming = coming_in(self.request.user, self.board.monday)
        return super().get_context_data(**context) | {"query": self.query, "panels": panels, "coming": coming}


class ReviewPage(AnyWeekPage):
    """What was planned against what was done."""

    template_name = "workorders/week/review.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        review = Review(self.request.user, self.query.validated["week"])
        done_url = list_url(since=review.monday, until=review.sunday)
        page = Paginator(review.lines, PAGE_SIZE).get_page(self.request.GET.get("page"))
        return super().get_context_data(**context) | {"review": review, "page": page, "done_url": done_url}


def _short(day: date) -> str:
    return date_format(day, "D j M")


def _news_of(placement: Placement) -> str:
    order, day, people = placement
    if day is None:
        return _("%(order)s is back in the backlog.") % {"order": order.reference}
    words = {"order": order.reference, "day": _short(day), "people": ", ".join(map(str, people or ()))}
    if people:
        return _("%(order)s is planned for %(day)s: %(people)s.") % words
    return _("%(order)s is planned for %(day)s, with nobody yet.") % words
