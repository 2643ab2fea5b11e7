from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, money, number, percent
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

    least = min(column("cost"))
    top = min(max(column("cost")), max(TALLEST_COST * least, curve[-1]["cost"]))
    return Chart(
        _("Expected cost of each stock level"),
        Axis(_("Units in stock"), tick_format=",d"),
        Axis(_("Cost in one lead time"), limits=(0, 1.1 * top)),
        [
            Series(_("Holding"), column("level"), column("holding_cost"), "dashed"),
            Series(_("Shortage"), column("level"), column("shortage_cost"), "dashed"),
            Series(_("Total"), column("level"), column("cost")),
            Series(_("Best level"), [level], [least], "optimum"),
        ],
        wide=True,
    )


def cost_table(curve: Curve, level: int, amount: Callable[[float], str] = money) -> Table:
    best = next(index for index, row in enumerate(curve) if row["level"] == level)
    first = max(best - 5, 0)
    return Table(
        _("Levels near the best"),
        [_("Level"), _("Holding"), _("Shortage"), _("Total"), _("Chance of running out")],
        [
            [
                exact(row["level"]),
                *(amount(row[name]) for name in ("holding_cost", "shortage_cost", "cost")),
                percent(row["stockout_probability"]),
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
    needs = [wording.STOCK_NEEDS[code] for code in advice.missing]
    figures = []
    if advice.level is not None:
        spread = "" if advice.level_low is None else between(exact(advice.level_low), exact(advice.level_high or 0))
        figures.append(Figure(_("Stock level"), f"{exact(advice.level)} {advice.part.unit}", spread))
    if advice.mean_demand is not None:
        span = _("in %(days)s days, from %(units)s fitted") if advice.units_fitted else _("in %(days)s days")
        days = span % {"days": advice.part.lead_time_days, "units": exact(advice.units_fitted)}
        figures.append(Figure(_("Expected demand"), f"{number(advice.mean_demand)} {advice.part.unit}", days))
    if advice.basis:
        seen = (
            _("Issues seen: %s") % exact(advice.issues)
            if advice.issues
            else _("Failures seen: %s") % exact(advice.failures)
        )
        figures.append(Figure(_("Basis"), advice.get_basis_display(), seen))
    if advice.level is None:
        return Report(_("There is no stock level yet."), figures, needs)
    figures.append(Figure(_("Expected cost"), money(advice.cost), _("in one lead time")))
    rough = [_("This rests on fewer than five failures or on no life model, so the level is rough.")]
    warnings = rough if advice.basis == Basis.FAILURE_RATE else []
    if advice.basis == Basis.CONSUMPTION and advice.issues < FEWEST_FAILURES:
        warnings = [_("This rests on fewer than five issues, so the level is rough.")]
    return Report(stock_sentence(advice.level, advice.stockout_probability or 0), figures, warnings)


def recommendation_report(advice: StockRecommendation) -> Report:
    summary = recommendation_summary(advice)
    if not advice.curve or advice.level is None:
        return summary
    if advice.basis == Basis.LIFE_MODEL:
        basis = _(
            "Demand comes from the part's life law (%s) and the present age of each fitted unit, with the "
            "replacements that plans call for. The range of the level is what the 90 per cent bounds on the scale give."
        ) % law_words(engine.life_from(advice.life or {}))
    elif advice.basis == Basis.CONSUMPTION:
        basis = _(
            "Demand comes from the issues of the last two years, less returns: jobs come at a constant rate, and each "
            "takes as many as one of those did. The level's range is what the 90 per cent bounds on that rate give."
        )
    else:
        basis = _(
            "Demand is Poisson: the operating time of the fitted units in one lead time, divided by the part's MTBF. "
            "The range of the level is what the 90 per cent bounds on the MTBF give."
        )
    costs = _(
        "Holding one unit for a lead time costs %(holding)s: unit cost times yearly holding rate times the lead time "
        "in years. A missing unit costs %(shortage)s."
    ) % {"holding": money(advice.holding_cost), "shortage": money(advice.part.shortage_cost)}
    return Report(
        summary.headline,
        summary.figures,
        summary.warnings,
        [cost_chart(advice.curve, advice.level)],
        [cost_table(advice.curve, advice.level)],
        [stock_method(), basis, costs],
    )
