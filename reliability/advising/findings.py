"""What the records of a population show, as stored figures and the points of a chart for each."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone

from cmms.core.models import Location
from equipment.instants import DAYS_IN_A_YEAR
from equipment.models import Equipment, FailureMode
from equipment.operation import to_instant
from reliability import engine
from reliability.advising.evidence import Evidence
from reliability.engine.quantiles import quantile

CURVE_STEPS, BARS, MOST_CURVES = 30, 8, 5
NOTABLE_PATCHES, FEWEST_PATCHES = 0.2, 5


class Found(NamedTuple):
    code: str
    figures: dict[str, Any]
    # `x`, and one list in `y` for each line or set of bars.
    chart: dict[str, Any]


def points(values: Any) -> list[float | None]:
    return [float(f"{value:.4g}") if math.isfinite(value) else None for value in np.asarray(values).tolist()]


@dataclass(frozen=True)
class Finder:
    evidence: Evidence
    locations: Mapping[int, Location]
    failure_cost: float | None
    # Patches matter only to a unit that does.
    wears: bool

    def findings(self) -> Iterator[Found]:
        if self.evidence.hides_renewals:
            yield self._unrecorded()
        if posterior := self.evidence.weighed:
            steps = (self._early, self._sites, self._step, self._machines, self._modes, self._as_old, self._patches)
            yield from filter(None, (step(posterior) for step in steps))

    @property
    def _known(self) -> engine.Spells:
        return self.evidence.spells.known

    def _edges(self, steps: int) -> Any:
        return np.linspace(0, quantile(self.evidence.spells.end, 0.98) * 1.001, steps + 1)

    def _survival(self, *groups: engine.Spells, marked: float = 0) -> dict[str, Any]:
        """A survival curve for each group, with a point at the age `marked`."""
        edges = np.union1d(self._edges(CURVE_STEPS), [marked])
        # A curve ends where no unit has run, and waits at 1 where none was yet watched.
        rates = (engine.failure_rates(group, edges) for group in groups)
        curves = (np.where(np.isnan(r), np.nan, np.exp(-np.nancumsum(r * np.diff(edges)))) for r in rates)
        return {"x": points(edges), "y": [[1, *points(curve)] for curve in curves]}

    def _unrecorded(self) -> Found:
        planned = np.isfinite(self.evidence.intervals)
        spells, intervals = self.evidence.observed.every[planned], self.evidence.intervals[planned]
        interval = float(np.median(intervals))
        edges = np.arange(BARS + 1) * interval * max(1, np.ceil(np.quantile(spells.end, 0.9) / interval / BARS))
        counts = np.histogram(np.minimum(spells.end, edges[-1]), edges, weights=spells.count)[0]
        share = float(spells.count @ (spells.end > intervals) / spells.count.sum())
        return Found("unrecorded", {"interval": interval, "share": share}, {"x": points(edges), "y": [points(counts)]})

    def _early(self, posterior: engine.Posterior) -> Found | None:
        if not (early := engine.early_failures(posterior)):
            return None
        spells, observed = self.evidence.spells, self.evidence.observed
        yearly_use = sum(unit.use for unit in self.evidence.units)
        cost = self.failure_cost and self.failure_cost * early.share * spells.failures / spells.exposure * yearly_use
        figures = {"share": early.share, "within": early.within, "yearly_cost": cost or None}
        if not early.are_repeats:
            return Found("early", figures, self._survival(self._known))
        repaired = spells[spells.follows_failure]
        chart = self._survival(replace(repaired, entry=np.zeros(len(repaired))), marked=1.001 * early.within)
        return Found("repeats", figures | {"days": math.ceil(early.within / observed.day)}, chart)

    def _sites(self, posterior: engine.Posterior) -> Found | None:
        if not (lives := engine.differing_lives(posterior, engine.Structure.SITES)):
            return None
        shown, known = list(lives), self._known
        del shown[MOST_CURVES - 1 : -1]
        groups = [_group(self.locations[site], lives[site]) for site in shown]
        return Found("sites", {"groups": groups}, self._survival(*(known[known.site == site] for site in shown)))

    def _machines(self, posterior: engine.Posterior) -> Found | None:
        if not (lives := engine.differing_lives(posterior, engine.Structure.MACHINES)):
            return None
        machines = Equipment.objects.only("code", "name", "location").in_bulk(list(lives))
        groups = [_group(machines[pk], mean) for pk, mean in lives.items() if pk in machines]
        return Found("machines", {"groups": groups}, {}) if len(groups) > 1 else None

    def _step(self, posterior: engine.Posterior) -> Found | None:
        if not (step := engine.step_in_life(posterior)):
            return None
        day, known = timezone.localdate(to_instant(step.at)), self._known
        figures = {"since": day.isoformat(), "mean_before": step.mean_before, "mean_after": step.mean_after}
        is_later = known.fitted_at >= step.at
        return Found("step", figures, self._survival(known[~is_later], known[is_later]))

    def _modes(self, posterior: engine.Posterior) -> Found | None:
        if not (wears := engine.wearing_modes(posterior)):
            return None
        modes, known = list(FailureMode.objects.in_bulk(list(wears)).values()), self._known
        if len(modes) < len(wears):
            return None
        groups = [{"code": mode.code, "name": mode.name, "wears": wears[mode.pk]} for mode in modes]
        alone = (replace(known, failed=known.failed & (known.mode == mode.pk)) for mode in modes)
        return Found("modes", {"groups": groups}, self._survival(*alone))

    def _as_old(self, posterior: engine.Posterior) -> Found | None:
        if not posterior.is_as_old or np.mean(posterior.shapes > 1) < 0.9:
            return None
        spells = self.evidence.spells.as_old()
        edges = np.linspace(spells.entry.min(), spells.end.max() * 1.001, BARS + 1)
        yearly = engine.failure_rates(spells, edges) * DAYS_IN_A_YEAR * self.evidence.observed.day
        return Found("as-old", {}, {"x": points(edges), "y": [points(yearly)]})

    def _patches(self, posterior: engine.Posterior) -> Found | None:
        spells = self.evidence.observed.every
        patches = float(spells.count @ spells.is_patched)
        if not self.wears or patches < max(FEWEST_PATCHES, NOTABLE_PATCHES * spells.failures):
            return None
        groups = spells[spells.follows_failure & (spells.entry == 0)], spells[spells.entry > 0]
        curves = self._survival(*(replace(group, entry=np.zeros(len(group))) for group in groups))
        return Found("patches", {"share": patches / spells.failures}, curves)


def _group(record: Location | Equipment, mean_life: float) -> dict[str, Any]:
    place = record.location_id if isinstance(record, Equipment) else record.pk
    return {"location": place, "code": record.code, "name": record.name, "mean_life": mean_life}
