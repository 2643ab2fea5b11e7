"""The data health pages: all types, one type, and one item with its records and fixes."""

from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Max
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from cmms.core.access import PLANNERS, READERS, Roles
from cmms.core.display import exact
from cmms.core.forms import SerializerForm
from cmms.core.models import StoredTally
from cmms.core.paging import PAGE_SIZE
from cmms.core.views.base import Page
from cmms.core.views.tallies import TalliedPage
from equipment.models import EquipmentType
from reliability import panels
from reliability.health import fixing
from reliability.health.checks import Fix
from reliability.health.fleet import Fleet
from reliability.health.report import CHECKS, OVERVIEW, Health, Item, overview, overview_from


class OverviewPage(TalliedPage):
    template_name = "reliability/health/types.html"
    roles = READERS

    def latest_tally(self) -> StoredTally | None:
        return OVERVIEW.latest(self.request.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        rows = self.tally.figures if self.tally else overview(self.request.user)
        page = Paginator(rows, PAGE_SIZE).get_page(self.request.GET.get("page"))
        if self.tally:
            page.object_list = overview_from(list(page))
        return context | {"page": page}


class TypePage(Page):
    roles = READERS

    @cached_property
    def fleet(self) -> Fleet:
        user = self.request.user
        return Fleet(self.visible_record(EquipmentType), user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"equipment_type": self.fleet.equipment_type, "may_fix": self.request.user.role in PLANNERS, **context}


class HealthPage(TypePage):
    template_name = "reliability/health/type.html"

    @cached_property
    def freshness(self) -> Any:
        return panels.subject_stamp(self.fleet.equipment_type)

    def stamp(self) -> object:
        return self.freshness, self.fleet.confirmations.aggregate(Count("pk"), Max("pk"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        computed, is_updating = self.freshness
        return super().get_context_data(
            health=Health(self.fleet),
            confirmed=[(CHECKS[name], len(keys)) for name, keys in self.fleet.confirmed.items() if keys],
            is_updating=is_updating,
            computed_at=computed["computed_at__max"],
            back=urlencode({"next": self.request.path}),
            **context,
        )


class ItemPage(TypePage):
    template_name = "reliability/health/item.html"

    def permitted_roles(self) -> Roles:
        return PLANNERS if self.request.method == "POST" else READERS

    @cached_property
    def item(self) -> Item:
        if self.kwargs["name"] not in CHECKS:
            raise Http404
        return Item(self.fleet, CHECKS[self.kwargs["name"]])

    @cached_property
    def fix(self) -> Fix:
        named = (fix for fix in self.item.check.fixes if fix.name == self.request.GET.get("fix"))
        return next(named, self.item.fixes[0])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        item = self.item
        page = Paginator(item.cases, PAGE_SIZE).get_page(self.request.GET.get("page"))
        confirmations = self.fleet.confirmations.filter(item=item.check.name).order_by("-pk")
        shown = {
            "item": item,
            "fix": self.fix,
            "page": page,
            "lines": item.check.describe(self.fleet, list(page)),
            "form": SerializerForm(self.fix.input, user=self.request.user),
            "ticked": self.request.POST.getlist("cases"),
            "confirmed": len(self.fleet.confirmed[item.check.name]),
            "last_confirmation": confirmations.select_related("created_by").first(),
        }
        return super().get_context_data(**shown | context)

    def post(self, request: Any, pk: int, name: str) -> HttpResponse:
        if "ask_again" in request.POST:
            fixing.ask_again(self.item)
            return redirect(self.item.url)
        form = SerializerForm(self.fix.input, request.POST, user=request.user)
        keys = None if "all" in request.POST else request.POST.getlist("cases")
        if form.is_valid():
            with form.showing_refusals():
                return self.carry_out(keys, form.validated)
        return self.show(form=form)

    def carry_out(self, keys: list[str] | None, values: dict[str, Any]) -> HttpResponse:
        sent = self.request.POST
        if "token" in sent:
            count = fixing.apply(self.item, self.fix, keys, values, sent["token"])
            messages.success(self.request, _("Done. Records dealt with: %s.") % exact(count))
            return redirect("health", self.kwargs["pk"])
        kept = [(name, value) for name in sent for value in sent.getlist(name)]
        return self.show(
            preview=fixing.preview(self.item, self.fix, keys, values),
            kept=[(name, value) for name, value in kept if name not in ("csrfmiddlewaretoken", "once")],
        )
