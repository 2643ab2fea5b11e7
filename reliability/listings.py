"""Each part's present minimum beside its recommended level."""

from decimal import Decimal
from typing import Any

from django.db.models import Case, Count, F, FloatField, Q, Sum, When
from django.db.models.functions import Cast, Coalesce
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.access import BUYERS
from cmms.core.display import NOTHING, exact, percent, rough_money
from cmms.core.models import User
from cmms.core.serializers import CodeField
from cmms.tabular.listings import Cell, Choice, Listing
from reliability.models import StockRecommendation
from reliability.services.minimums import apply_levels, differs


def recommendations(user: User) -> Any:
    """The stock recommendations, ranked and added up by the database because a large plant has thousands."""
    known = StockRecommendation.objects.visible_to(user).exclude(level=None).select_related("part").defer("curve")
    gapped = known.with_staleness().annotate(gap=F("level") - Coalesce("part__minimum", Decimal(0)))
    return gapped.order_by(Case(When(gap=0, then=1), default=0), Coalesce("yearly_saving", 0.0).desc(), "part__key")


class MinimumSerializer(serializers.Serializer):
    part = CodeField(read_only=True)
    basis = serializers.CharField()
    stale = serializers.BooleanField()
    minimum = serializers.DecimalField(18, 3, source="part.minimum", allow_null=True)
    minimum_stockout_probability = serializers.FloatField()
    level = serializers.IntegerField()
    stockout_probability = serializers.FloatField()
    tied_up = serializers.FloatField(help_text="What the level ties up beyond the minimum. Negative if it frees money.")
    yearly_saving = serializers.FloatField(allow_null=True)


def _headline(rows: Any) -> str:
    tied_up = Cast(F("gap") * F("part__unit_cost"), FloatField())
    sums = rows.exclude(gap=0).aggregate(
        count=Count("pk"),
        saving=Sum("yearly_saving", default=0),
        more=Sum(tied_up, filter=Q(gap__gt=0), default=0),
        less=Sum(-tied_up, filter=Q(gap__lt=0), default=0),
    )
    if not sums["count"]:
        if rows.exists():
            return gettext("Every minimum is at its recommended level.")
        return gettext("No part has a stock level yet. Each part's page says what it needs.")
    words = {name: (exact if name == "count" else rough_money)(amount) for name, amount in sums.items()}
    return (
        gettext(
            "Minimums to change: %(count)s. That ties up %(more)s, frees %(less)s and saves about %(saving)s a year."
        )
        % words
    )


def _level(recommendation: StockRecommendation) -> str:
    return format_html(
        '<a href="{}">{} {}</a>',
        recommendation.get_absolute_url(),
        exact(recommendation.level or 0),
        recommendation.part.unit,
    )


def _present_risk(recommendation: StockRecommendation) -> str:
    # Until the worker has seen a new minimum, the stored chance is that of the old one.
    return (
        percent(recommendation.minimum_stockout_probability)
        if recommendation.minimum == recommendation.part.minimum
        else NOTHING
    )


MINIMUMS = Listing(
    "stock-advice",
    _("Stock advice"),
    _("Each minimum beside the level that costs least. The chances are those of running out within a lead time."),
    "boxes",
    recommendations,
    MinimumSerializer,
    [
        Cell(_("Part"), lambda row: row.part, numeric=False),
        Cell(_("Basis"), lambda row: row.get_basis_display(), numeric=False),
        Cell(_("Minimum"), lambda row: None if row.part.minimum is None else exact(row.part.minimum)),
        Cell(_("Chance now"), _present_risk),
        Cell(_("Recommended"), _level),
        Cell(_("Chance then"), lambda row: percent(row.stockout_probability)),
        Cell(_("Money tied up"), lambda row: rough_money(row.tied_up) if differs(row) else None),
        Cell(_("Saving a year"), lambda row: rough_money(row.yearly_saving) if differs(row) else None),
    ],
    _headline,
    choice=Choice(
        "apply", _("Apply the levels"), BUYERS, apply_levels, _("Minimums changed: %(count)d."), offered=differs
    ),
)
