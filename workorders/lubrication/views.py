from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from cmms.core import registry
from cmms.core.access import MAINTAINERS, READERS
from cmms.core.api.routes import Route
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.forms import SerializerForm
from cmms.core.models import Location, User
from cmms.core.paging import first_of
from cmms.core.printing import pdf_response
from cmms.core.serializers import CodeField, Input
from cmms.core.validators import plausible_year
from cmms.core.views.form_changes import FormChangeView
from equipment.condition.rounds import SHOWN_IN_A_ROUND
from equipment.models import Equipment
from inventory.models import Store
from workorders.lubrication import months, services
from workorders.models import LubricationPoint, Status, Step

DAYS_AHEAD = 2
MOST_POINTS = 300


class SheetSerializer(Input):
    month = serializers.DateField(
        label=_("Any day of the month"), default=timezone.localdate, validators=[plausible_year]
    )
    location = CodeField(label=_("Location"), queryset=Location.objects.all(), required=False)
    equipment = CodeField(label=_("Machine"), queryset=Equipment.objects.all(), required=False)


class SourceSerializer(Input):
    store = CodeField(
        label=_("Issue the lubricant from"),
        help_text=_("Without a store, a tick takes nothing out of stock."),
        queryset=Store.objects.all(),
        required=False,
    )


def _points(user: User, **chosen: Any) -> Any:
    return (
        registry.kind_of(LubricationPoint).filtered(user, {name: record.code for name, record in chosen.items()}).rows
    )


def due_steps(user: User, **chosen: Any) -> Any:
    soon = timezone.localdate() + timedelta(DAYS_AHEAD)
    waiting = {"done_at": None, "order__status__in": (Status.PLANNED, Status.IN_PROGRESS), "order__due_on__lte": soon}
    steps = Step.objects.filter(lubrication_point__in=_points(user, **chosen), **waiting)
    return steps.select_related("order__equipment", "lubrication_point").order_by("order__equipment__key", "pk")


def _pdf(user: User, month: date, **chosen: Any) -> HttpResponse:
    points, is_cut = first_of(_points(user, **chosen), MOST_POINTS)
    if is_cut:
        raise RuleBroken(gettext("A sheet holds %d points. Choose a location or a machine.") % MOST_POINTS)
    return pdf_response(months.monthly_sheet(points, month), f"lubrication-{month:%Y-%m}")


def _ticked(data: QueryDict) -> set[int]:
    return {int(pk) for pk in data.getlist("steps") if pk.isdecimal() and len(pk) < 19}


class RoundPage(FormChangeView):
    template_name = "workorders/lubrication.html"
    roles = READERS

    def permitted_roles(self) -> Any:
        return MAINTAINERS if self.request.method == "POST" else READERS

    @cached_property
    def query(self) -> SerializerForm:
        return SerializerForm.for_query(SheetSerializer, self.request.GET, user=self.request.user)

    @cached_property
    def due(self) -> Any:
        chosen = (
            {name: value for name, value in self.query.validated.items() if name != "month"}
            if self.query.is_valid()
            else {}
        )
        return due_steps(self.request.user, **chosen)

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if "pdf" in request.GET and self.query.is_valid():
            with self.query.showing_refusals():
                return _pdf(request.user, **self.query.validated)
        return self.show(form=SerializerForm(SourceSerializer, user=request.user))

    def act(self, data: QueryDict, files: Any, made_at: datetime) -> dict[str, Any]:
        user = self.request.user
        self.check(form := SerializerForm(SourceSerializer, data, user=user))
        ticked = _ticked(data)
        done = list(self.due.filter(pk__in=ticked))
        if not self.is_plain_post:
            # A point that a colleague has done meanwhile needs nothing more.
            done_before = Step.objects.visible_to(user).filter(pk__in=ticked, done_at__isnull=False)
            if len(done) + done_before.count() < len(ticked):
                raise Conflict(gettext("This point is no longer due. Its order was changed or cancelled."))
        services.tick_off(done, store=form.validated.get("store"), by=user, at=made_at)
        if self.is_plain_post:
            messages.success(self.request, gettext("Points ticked off: %d.") % len(done))
        return {"next": self.request.get_full_path()}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        steps, is_cut = first_of(self.due, SHOWN_IN_A_ROUND)
        return context | {
            "query": self.query,
            "steps": steps,
            "ticked": _ticked(self.request.POST),
            "is_cut": is_cut,
            "may_tick": self.request.user.role in MAINTAINERS,
        }


class SheetRoute(Route):
    roles = READERS

    @extend_schema(parameters=[SheetSerializer], responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Any) -> HttpResponse:
        """The monthly lubrication sheet."""
        return _pdf(request.user, **self.validated(SheetSerializer, request.query_params.dict()))
