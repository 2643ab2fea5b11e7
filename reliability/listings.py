"""Each part's present minimum beside its recommended level."""

from decimal import Decimal
from typing import Any

from django.db.models import Case, Count, F, FloatField, Q, Sum, When
from django.db.models.functions import Cast, Coalesce
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import registry
from cmms.core.access import BUYERS
from cmms.core.display import NOTHING, badge, exact, percent, rough_money
from cmms.core.models import User
from cmms.core.serializers import CodeField
from cmms.tabular.listings import Cell, Choice, Listing
from reliability.models import StockRecommendation
from reliability.services.minimums import apply_levels, differs
from reliability.stock.unfailed import on_critical_machine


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
    minimum_fill_rate = serializers.FloatField(allow_null=True)
    fill_rate = serializers.FloatField(allow_null=True, help_text="The share of needs met from the shelf.")
    pack_size = serializers.FloatField()
    is_assumed = serializers.BooleanField(help_text="The level rests on an assumed life.")


def _headline(rows: Any) -> str:
    """The sum of the changes, and a link to the critical parts that have no row because they have no level."""
    lacking = StockRecommendation.objects.filter(level=None)
    waiting = lacking.filter(on_critical_machine(timezone.now(), among=lacking.values("part"))).count()
    if not waiting:
        return _changes(rows)
    words = ngettext(
        "%(count)s part of critical machines has no level yet: see what to enter.",
        "%(count)s parts of critical machines have no level yet: see what to enter.",
        waiting,
    )
    url = f"{registry.kind_of(StockRecommendation).url('list')}?is_critical=true&lacks_level=true"
    link = format_html(
        '<a class="d-block mt-1 fs-6 fw-normal" href="{}">{}</a>', url, words % {"count": exact(waiting)}
    )
    return format_html("{} {}", _changes(rows), link)


def _changes(rows: Any) -> str:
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
    if sums["saving"] < 0:
        sentence = gettext(
            "Minimums to change: %(count)s. That ties up %(more)s and frees %(less)s. Holding the service levels of "
            "critical machines costs about %(cost)s more a year."
        )
        return sentence % (words | {"cost": rough_money(-sums["saving"])})
    return (
        gettext(
            "Minimums to change: %(count)s. That ties up %(more)s, frees %(less)s and saves about %(saving)s a year."
        )
        % words
    )


def _level(recommendation: StockRecommendation) -> str:
    level = f"{exact(recommendation.level or 0)} {recommendation.part.unit}"
    link = format_html('<a href="{}">{}</a>', recommendation.get_absolute_url(), level)
    if recommendation.pack_size <= 1:
        return link
    packs = gettext("in packs of %s") % exact(recommendation.pack_size)
    return format_html('<span>{} <small class="hint d-block">{}</small></span>', link, packs)


def _basis(recommendation: StockRecommendation) -> str:
    basis = recommendation.get_basis_display()
    return badge(basis, "warning") if recommendation.is_assumed else basis


def _now_and_then(recommendation: StockRecommendation, now: float | None, then: float | None) -> str:
    """A share at the present minimum and at the level."""
    if not differs(recommendation) or then is None:
        return percent(then)
    # Until the worker has seen a new minimum, the stored share is that of the old one.
    present = percent(now) if recommendation.minimum == recommendation.part.minimum else NOTHING
    return f"{present} \N{RIGHTWARDS ARROW} {percent(then)}"


MINIMUMS = Listing(
    "stock-advice",
    _("Stock advice"),
    _("Each minimum beside the level that costs least, with what would change. Chances are for one lead time."),
    "boxes",
    recommendations,
    MinimumSerializer,
    [
        Cell(_("Part"), lambda row: row.part, numeric=False),
        Cell(_("Basis"), _basis, numeric=False),
        Cell(_("Minimum"), lambda row: None if row.part.minimum is None else exact(row.part.minimum)),
        Cell(_("Recommended"), _level),
        Cell(
            _("Chance of running out"),
            lambda row: _now_and_then(row, row.minimum_stockout_probability, row.stockout_probability),
            numeric=False,
        ),
        Cell(
            _("Met from the shelf"), lambda row: _now_and_then(row, row.minimum_fill_rate, row.fill_rate), numeric=False
        ),
        Cell(_("Money tied up"), lambda row: rough_money(row.tied_up) if differs(row) else None),
        Cell(_("Saving a year"), lambda row: rough_money(row.yearly_saving) if differs(row) else None),
    ],
    _headline,
    choice=Choice(
        "apply", _("Apply the levels"), BUYERS, apply_levels, _("Minimums changed: %(count)d."), offered=differs
    ),
)
