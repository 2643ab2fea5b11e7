"""The storekeeper's first page."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.access import BUYERS
from cmms.core.views.base import Page
from inventory.models import Movement, Offer, Part, Purchase, PurchaseLine, Stock
from workorders.counter import queues, scanning
from workorders.counter.forms import FORMS, CounterForm
from workorders.models import MaterialLine, WorkOrder
from workorders.views.cards import CHANGES_IN_A_STAMP

SHOWN = 20
LAST_DELIVERIES = 3
# Deliveries that are promised for later are found by scanning.
SOON = timedelta(days=7)
# For what was scanned, and for ordering.
MOST_SHOWN = 100
SHOWS: tuple[Any, ...] = (MaterialLine, WorkOrder, Purchase, PurchaseLine, Part, Offer, Stock)


class CounterPage(Page):
    """Requests, deliveries and shortages. `?scan=` narrows them to a part, a work order or a purchase order."""

    template_name = "workorders/counter/page.html"
    roles = BUYERS

    def stamp(self) -> object:
        changes = [Movement.objects, *(model.history for model in SHOWS)]
        latest = [list(rows.order_by("-pk").values_list("pk", flat=True)[:CHANGES_IN_A_STAMP]) for rows in changes]
        return timezone.localdate(), latest

    @cached_property
    def matches(self) -> list[scanning.Scanned]:
        return scanning.find(self.request.GET.get("scan", ""), self.request.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context |= {"code": self.request.GET.get("scan", "").strip(), "matches": self.matches}
        context |= {"today": timezone.localdate(), "order": self.order}
        if context["code"] and not self.matches:
            context["similar"] = scanning.similar_parts(context["code"], self.request.user)
        return context | (self.about(self.matches[0]) if len(self.matches) == 1 else self.everything())

    @cached_property
    def order(self) -> WorkOrder | None:
        """The work order that was scanned last. The parts that are scanned next go to it."""
        if len(self.matches) == 1 and not isinstance(found := self.matches[0], Part | Stock):
            return found if isinstance(found, WorkOrder) else None
        return scanning.find_order(self.request.GET.get("for", ""), self.request.user)

    def everything(self) -> dict[str, Any]:
        user = self.request.user
        short = queues.to_reorder(user)
        placed = [pk for pk in self.request.GET.getlist("placed")[:MOST_SHOWN] if pk.isdecimal() and len(pk) < 19]
        return self.waiting(queues.open_requests(user), queues.awaited_lines(user), SHOWN) | {
            "misdirected": queues.misdirected_returns(user),
            "short": short[:MOST_SHOWN],
            "short_count": len(short),
            "stores": queues.likeliest_stores(short[:MOST_SHOWN], user),
            "drafts": queues.drafts(user)[:SHOWN],
            "placed": queues.purchases(user).filter(pk__in=placed),
        }

    def about(self, found: scanning.Scanned) -> dict[str, Any]:
        user = self.request.user
        requests, awaited = queues.open_requests(user), queues.awaited_lines(user)
        if isinstance(found, WorkOrder):
            return self.waiting(requests.filter(order=found), None, MOST_SHOWN) | {"found": found}
        if isinstance(found, Purchase):
            drafts = queues.drafts(user).filter(pk=found.pk)
            shown = {"found": found, "drafts": drafts, "delivered": queues.delivered_lines(user).filter(purchase=found)}
            return self.waiting(None, awaited.filter(purchase=found), MOST_SHOWN) | shown
        part = found.part if isinstance(found, Stock) else found
        bins = list(Stock.objects.visible_to(user).filter(part=part).select_related("store").order_by("-on_hand"))
        first = [found.store] if isinstance(found, Stock) else []
        stores = dict.fromkeys([*first, *(stock.store for stock in bins), *queues.likeliest_stores([], user)])
        requests = requests.filter(order=self.order) if self.order else requests
        waiting = self.waiting(requests.filter(part=part), awaited.filter(part=part), MOST_SHOWN)
        delivered = queues.delivered_lines(user).filter(part=part)[:LAST_DELIVERIES]
        return waiting | {"found": part, "part": part, "bins": bins, "stores": list(stores), "delivered": delivered}

    def waiting(self, requests: Any, awaited: Any, shown: int) -> dict[str, Any]:
        context: dict[str, Any] = {}
        if requests is not None:
            rows = queues.with_bins(requests[:shown], self.request.user)
            context |= {"requests": rows, "more_requests": requests.count() - len(rows), "shows_requests": True}
        if awaited is not None:
            # An order is shown whole, because "Receive all" takes all of it.
            promises = list(awaited.values_list("purchase", "promised_on"))
            last_day = date.max if len(self.matches) == 1 else timezone.localdate() + SOON
            due = list(dict.fromkeys(pk for pk, day in promises if day is None or day <= last_day))[:shown]
            deliveries = queues.by_purchase(awaited.filter(purchase__in=due))
            more = len(dict(promises)) - len(due)
            context |= {"deliveries": deliveries, "more_deliveries": more, "shows_deliveries": True}
        return context

    def post(self, request: Any) -> HttpResponse:
        if not (form_class := FORMS.get(request.POST.get("do", "move"))):
            return self.show(refusals=[_("This is no longer on the list.")])
        form = form_class(request.POST, request.user)
        if form.is_valid():
            if (doubts := form.doubts()) and "confirmed" not in request.POST:
                return self.show(doubts=doubts, entered=self.entered())
            with form.showing_refusals():
                if done := form.act():
                    messages.success(request, done)
                return redirect(self.landing(form))
        refusals = [*form.non_field_errors(), *(f"{field.label}: {error}" for field in form for error in field.errors)]
        return self.show(refusals=refusals, entered=self.entered())

    def entered(self) -> list[tuple[str, str]]:
        return [(name, value) for name, values in self.request.POST.lists() for value in values]

    def landing(self, form: CounterForm) -> str:
        query = [("placed", str(purchase.pk)) for purchase in form.placed]
        query = query or [(name, self.request.GET[name]) for name in ("scan", "for") if self.request.GET.get(name)]
        return f"{reverse('counter')}?{urlencode(query)}".rstrip("?")
