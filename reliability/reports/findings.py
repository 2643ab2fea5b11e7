"""The findings of a piece of advice, each as a sentence, a chart and the way to its records."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core.charts import Axis, Chart, Series, bar_chart
from cmms.core.display import listed, percent, rough_money
from cmms.core.models import User
from reliability.models import Advice, Assessment
from reliability.reports.life import age_axis, survival_axis, titled

Figures = dict[str, Any]


class Finding(NamedTuple):
    code: str
    sentence: str
    chart: Chart
    # The filters of the assessment's lives that give its records.
    filters: dict[str, Any]

    def records_url(self, assessment: Assessment) -> str:
        return f"{assessment.get_absolute_url()}?{urlencode(self.filters)}#lives"


def findings_of(advice: Advice, user: User | None) -> list[Finding]:
    """Without those that name a place or a machine that the user may not see."""
    writer = _Writer(advice)
    return [
        writer.finding(figures)
        for figures in advice.findings
        if all(_sees(user, group["location"]) for group in figures.get("groups", ()) if "location" in group)
    ]


def sites_of(advice: Advice, user: User | None) -> list[Figures]:
    return [site for site in advice.by_location if _sees(user, site["id"])]


def _sees(user: User | None, location_id: int | None) -> bool:
    return not user or user.location_ids is None or location_id in user.location_ids


@dataclass(frozen=True)
class _Writer:
    advice: Advice

    def finding(self, figures: Figures) -> Finding:
        write: Callable[[Figures], tuple[str, Chart, Figures]] = getattr(self, figures["code"].replace("-", "_"))
        return Finding(figures["code"], *write(figures))

    def _curves(self, figures: Figures, title: str, names: Sequence[str], x: Axis | None = None) -> Chart:
        drawn = self.advice.charts[figures["code"]]
        pairs = enumerate(zip(names, drawn["y"], strict=True))
        series = [Series(name, drawn["x"], _gapped(y), colour=place) for place, (name, y) in pairs]
        return Chart(title, x or age_axis(self.advice.unit), survival_axis(), series)

    def _bars(self, figures: Figures, title: str, x: Axis, y: Axis) -> Chart:
        edges, [heights] = (self.advice.charts[figures["code"]][name] for name in "xy")
        middles = [(low + high) / 2 for low, high in pairwise(edges)]
        return Chart(title, x, y, [Series(y.title, middles, _gapped(heights), "bars")])

    @property
    def _since_repair(self) -> Axis:
        return Axis(titled(_("Use since the repair"), self.advice.unit), from_zero=True)

    def repeats(self, figures: Figures) -> tuple[str, Chart, Figures]:
        sentence = ngettext(
            "One repair in %(count)d fails again within %(days)d day.",
            "One repair in %(count)d fails again within %(days)d days.",
            figures["days"],
        ) % {"count": _one_in(figures), "days": figures["days"]}
        chart = self._curves(figures, _("Units that survive a repair"), [_("All units")], self._since_repair)
        return _with_cost(sentence, figures), chart, {"failed_within": f"{1.001 * figures['within']:.6g}"}

    def early(self, figures: Figures) -> tuple[str, Chart, Figures]:
        words = {"count": _one_in(figures), "time": self.advice.in_unit(float(f"{figures['within']:.2g}"))}
        sentence = _("One new unit in %(count)d fails within %(time)s, which points to its fitting or its quality.")
        chart = self._curves(figures, _("Units that survive"), [_("All units")])
        return _with_cost(sentence % words, figures), chart, {"failed_within": f"{figures['within']:.2g}"}

    def _extremes(self, figures: Figures, label: str) -> Figures:
        worst, best = figures["groups"][0], figures["groups"][-1]
        return {
            "worst": worst[label],
            "best": best[label],
            "share": percent(worst["mean_life"] / best["mean_life"], 0),
            "short": self.advice.in_unit(worst["mean_life"]),
            "long": self.advice.in_unit(best["mean_life"]),
        }

    def sites(self, figures: Figures) -> tuple[str, Chart, Figures]:
        sentence = _("Lives at %(worst)s are %(share)s of those at %(best)s: about %(short)s against %(long)s.")
        chart = self._curves(figures, _("Units that survive, by site"), [site["name"] for site in figures["groups"]])
        return sentence % self._extremes(figures, "name"), chart, {"location": figures["groups"][0]["code"]}

    def machines(self, figures: Figures) -> tuple[str, Chart, Figures]:
        sentence = _("Lives differ between machines: about %(short)s on %(worst)s, against %(long)s on %(best)s.")
        lives = {machine["code"]: machine["mean_life"] for machine in figures["groups"]}
        chart = bar_chart(_("Mean life, by machine"), lives, titled(_("Mean life"), self.advice.unit))
        return sentence % self._extremes(figures, "code"), chart, {"equipment": figures["groups"][0]["code"]}

    def step(self, figures: Figures) -> tuple[str, Chart, Figures]:
        words = {name: self.advice.in_unit(figures[f"mean_{name}"]) for name in ("before", "after")}
        words["month"] = date_format(date.fromisoformat(figures["since"]), "YEAR_MONTH_FORMAT")
        sentence = _("Units fitted since %(month)s last about %(after)s, against %(before)s for earlier ones.")
        names = [_("Fitted before %(month)s") % words, _("Fitted since %(month)s") % words]
        return sentence % words, self._curves(figures, _("Units that survive"), names), {"since": figures["since"]}

    def modes(self, figures: Figures) -> tuple[str, Chart, Figures]:
        wearing, others = ([mode for mode in figures["groups"] if mode["wears"] is wears] for wears in (True, False))
        words = {"wearing": listed(mode["name"] for mode in wearing), "others": listed(mode["name"] for mode in others)}
        sentence = _("Age brings on %(wearing)s, but not %(others)s, which no replacement will prevent.")
        title, names = _("Units that would survive each failure mode alone"), [m["name"] for m in figures["groups"]]
        return sentence % words, self._curves(figures, title, names), {"mode": wearing[0]["code"]}

    def as_old(self, figures: Figures) -> tuple[str, Chart, Figures]:
        y = Axis(_("Failures a year"), from_zero=True)
        chart = self._bars(figures, _("Failures of one unit as it ages"), age_axis(self.advice.unit), y)
        return _("Repairs do not renew it: it fails more and more often until it is overhauled."), chart, {}

    def patches(self, figures: Figures) -> tuple[str, Chart, Figures]:
        sentence = _("%(share)s of its repairs are adjustments or temporary fixes, which leave it as old as it was.")
        names = [_("After a new part"), _("After an adjustment or a temporary fix")]
        chart = self._curves(figures, _("Units that survive a repair"), names, self._since_repair)
        return sentence % {"share": percent(figures["share"], 0)}, chart, {"patched": "true"}

    def unrecorded(self, figures: Figures) -> tuple[str, Chart, Figures]:
        words = {"share": percent(figures["share"], 0), "time": self.advice.in_unit(figures["interval"])}
        sentence = _("The plan renews it every %(time)s, yet %(share)s of the lives on record are longer than that.")
        chart = self._bars(figures, _("Lives on record"), age_axis(self.advice.unit), Axis(_("Lives"), from_zero=True))
        return sentence % words, chart, {"longer_than": f"{figures['interval']:.6g}"}


def _gapped(values: Sequence[float | None]) -> list[float]:
    return [float("nan") if value is None else value for value in values]


def _one_in(figures: Figures) -> int:
    return max(round(1 / figures["share"]), 2)


def _with_cost(sentence: str, figures: Figures) -> str:
    cost = figures["yearly_cost"]
    return " ".join([sentence, _("That costs about %s a year.") % rough_money(cost)]) if cost else sentence
