from collections.abc import Callable, Iterator, Sequence

from django.utils.translation import gettext as _

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, hours, money, number, percent
from reliability import engine
from reliability.assessments import wording
from reliability.assessments.figures import FEWEST_FAILURES
from reliability.models import Basis, StockRecommendation
from reliability.reports.elements import Figure, Report, Table, between
from reliability.reports.life import law_words

Curve = Sequence[dict[str, float]]

# The cost of no stock can be a hundred times the least, which would flatten the minimum out of sight.
TALLEST_COST = 4


def stock_sentence(level: int, stockout_probability: float) -> str:
    words = {"level": exact(level), "chance": percent(stockout_probability)}
    if not level:
        return _("Keep none in stock: the chance of needing one within a lead time is %(chance)s.") % words
    return _("Keep %(level)s in stock: the chance of running out within a lead time is then %(chance)s.") % words


def cost_chart(curve: Curve, level: int) -> Chart:
    def column(name: str) -> list[float]:
        return [row[name] for row in curve]

    chosen = column("cost")[column("level").index(level)]
    top = min(max(column("cost")), max(TALLEST_COST * chosen, curve[-1]["cost"]))
    return Chart(
        _("Expected cost of each stock level"),
        Axis(_("Units in stock"), tick_format=",d"),
        Axis(_("Cost in one lead time"), limits=(0, 1.1 * top)),
        [
            Series(_("Holding"), column("level"), column("holding_cost"), "dashed"),
            Series(_("Shortage"), column("level"), column("shortage_cost"), "dashed"),
            Series(_("Total"), column("level"), column("cost")),
            Series(_("Best level"), [level], [chosen], "optimum"),
        ],
        wide=True,
    )


def cost_table(curve: Curve, level: int, amount: Callable[[float], str] = money) -> Table:
    best = next(index for index, row in enumerate(curve) if row["level"] == level)
    first = max(best - 5, 0)
    shares = {"stockout_probability": _("Chance of running out"), "fill_rate": _("Met from the shelf")}
    shares = {name: label for name, label in shares.items() if curve[best].get(name) is not None}
    return Table(
        _("Levels near the best"),
        [_("Level"), _("Holding"), _("Shortage"), _("Total"), *shares.values()],
        [
            [
                exact(row["level"]),
                *(amount(row[name]) for name in ("holding_cost", "shortage_cost", "cost")),
                *(percent(row[name]) for name in shares),
            ]
            for row in curve[first : best + 6]
        ],
        best_row=best - first,
    )


def stock_method() -> str:
    return _(
        "The level minimises the holding cost times the expected surplus, plus the shortage cost times the expected "
        "shortfall, for the demand in one lead time."
    )


def recommendation_summary(advice: StockRecommendation) -> Report:
    figures = _figures(advice)
    if advice.level is None:
        return Report(_("There is no stock level yet."), figures, [wording.STOCK_NEEDS[c] for c in advice.missing])
    headline = " ".join([_headline(advice, advice.level), *_service_sentences(advice)])
    return Report(headline, figures, [*_warnings(advice), *(wording.STOCK_NEEDS[code] for code in advice.missing)])


def recommendation_report(advice: StockRecommendation) -> Report:
    summary = recommendation_summary(advice)
    if not advice.curve or advice.level is None:
        return summary
    costs = _(
        "Holding one unit for a lead time costs %(holding)s: unit cost times yearly holding rate times the lead time "
        "in years. A missing unit costs %(shortage)s."
    ) % {"holding": money(advice.holding_cost), "shortage": money(advice.part.shortage_cost)}
    shelf = _(
        "The chance of running out is for one lead time, whether or not anything is needed in it. The share met from "
        "the shelf counts the units of the jobs that get all they need at once."
    )
    return Report(
        summary.headline,
        summary.figures,
        summary.warnings,
        [cost_chart(advice.curve, advice.level)],
        [cost_table(advice.curve, advice.level)],
        [stock_method(), _demand_method(advice), *_sizes_method(advice), shelf, costs],
    )


def _headline(advice: StockRecommendation, level: int) -> str:
    chance, fill_rate = advice.stockout_probability or 0, advice.fill_rate
    words = {"level": exact(level), "pack": exact(advice.pack_size), "chance": percent(chance)}
    sentence = stock_sentence(level, chance)
    if advice.pack_size > 1:
        sentence = _(
            "Keep a minimum of %(level)s, ordered in packs of %(pack)s: the chance of running out within a lead time "
            "is then %(chance)s."
        )
        sentence %= words
    return " ".join([sentence, _("The shelf meets %s of needs.") % percent(fill_rate)]) if fill_rate else sentence


def _service_sentences(advice: StockRecommendation) -> Iterator[str]:
    if advice.service_level:
        words = {"class": advice.get_criticality_display(), "share": percent(advice.service_level, 0)}
        yield (
            _("Its most critical machine is of class “%(class)s”, so the service level is at least %(share)s.") % words
        )
    if advice.cheapest_level is not None:
        yield _("By cost alone, the level would be %s.") % exact(advice.cheapest_level)


def _figures(advice: StockRecommendation) -> list[Figure]:
    figures, unit = [], advice.part.unit
    if advice.level is not None:
        low, high = advice.level_low or 0, advice.level_high or 0
        spread = "" if low == high else between(exact(low), exact(high))
        notes = [spread, _("in sets of %s") % exact(advice.set_size) if advice.set_size > 1 else ""]
        figures.append(Figure(_("Stock level"), f"{exact(advice.level)} {unit}", ", ".join(filter(None, notes))))
    if advice.fill_rate is not None:
        for label, then, now in (
            (_("Chance of running out"), advice.stockout_probability, advice.minimum_stockout_probability),
            (_("Met from the shelf"), advice.fill_rate, advice.minimum_fill_rate),
        ):
            note = "" if advice.level == (advice.minimum or 0) else _("%s at the present minimum") % percent(now)
            figures.append(Figure(label, percent(then), note))
    if advice.mean_demand is not None:
        units = advice.units_fitted + advice.units_listed
        span = _("in %(days)s days, from %(units)s fitted") if units else _("in %(days)s days")
        days = span % {"days": advice.part.lead_time_days, "units": exact(units)}
        figures.append(Figure(_("Expected demand"), f"{number(advice.mean_demand)} {unit}", days))
    if advice.basis:
        figures.append(Figure(_("Basis"), advice.get_basis_display(), _evidence(advice)))
    if advice.cost is not None:
        figures.append(Figure(_("Expected cost"), money(advice.cost), _("in one lead time")))
    return figures


def _evidence(advice: StockRecommendation) -> str:
    if advice.is_assumed:
        return hours(advice.assumed_life)
    if advice.issues:
        return _("Issues seen: %s") % exact(advice.issues)
    return _("Failures seen: %s") % exact(advice.failures)


def _warnings(advice: StockRecommendation) -> list[str]:
    if advice.is_assumed:
        warning = _("This rests on an assumed mean life of %s, not on demand. Real demand will take its place.")
        return [warning % hours(advice.assumed_life)]
    if advice.basis == Basis.FAILURE_RATE:
        return [_("This rests on fewer than five failures or on no life model, so the level is rough.")]
    if advice.basis == Basis.CONSUMPTION and advice.issues < FEWEST_FAILURES:
        return [_("This rests on fewer than five issues, so the level is rough.")]
    return []


def _demand_method(advice: StockRecommendation) -> str:
    if advice.basis == Basis.LIFE_MODEL:
        return _(
            "Demand comes from the part's life law (%s) and the present age of each fitted unit, with the "
            "replacements that plans call for. The range of the level is what the 90 per cent bounds on the scale give."
        ) % law_words(engine.life_from(advice.life or {}))
    if advice.is_assumed:
        return _(
            "Demand comes from the units that are fitted or on the parts lists of running machines. The assumed mean "
            "life of %(assumed)s weighs as much as two failures, and running without a failure has made it "
            "%(tempered)s. The range of the level is what the 90 per cent bounds on that life give."
        ) % {"assumed": hours(advice.assumed_life), "tempered": hours(engine.life_from(advice.life or {}).mean)}
    if advice.basis == Basis.CONSUMPTION:
        return _(
            "Demand comes from the issues of the last two years, less returns, and recent months count most. It allows "
            "for the sizes of the jobs, for how much the months vary, and for the rate being uncertain. The range of "
            "the level is what the 90 per cent bounds on that rate give."
        )
    return _(
        "Demand is Poisson: the operating time of the fitted units in one lead time, divided by the part's MTBF. "
        "The range of the level is what the 90 per cent bounds on the MTBF give."
    )


def _sizes_method(advice: StockRecommendation) -> Iterator[str]:
    if advice.pack_size > 1:
        yield _(
            "It is ordered in packs of %s, so the stock on hand and on order lies between the minimum and a pack "
            "more. The costs and chances are averages over that range."
        ) % exact(advice.pack_size)
    if advice.set_size > 1:
        yield _("Every issue was a multiple of %s, so the level is a whole number of such sets.") % advice.set_size
