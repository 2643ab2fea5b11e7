"""Computes the assessments of populations: MTBF, availability, trend, and all the Weibull fits in one batch."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

import numpy as np

from equipment.instants import Floats
from equipment.rows import groups_of, slices_of
from reliability import engine
from reliability.assessments.lives import History, Rows, joined, life_data
from reliability.assessments.months import by_month, split_by_month
from reliability.assessments.populations import Population
from reliability.assessments.spells import Observed
from reliability.assessments.splits import SPLIT_FIGURES, SplitTotals, sums_by
from reliability.assessments.storage import packed
from reliability.models import Assessment, Assumptions, Scope

CONFIDENCE = 0.9
FEWEST_FAILURES = 5
POOR_FIT_BELOW = 0.05
GAP_RATIO = 10
# The cumulative hazard by which a tenth have failed.
B10_HAZARD = -math.log(0.9)
# Whole days bend a fit only where lives last fewer days than this.
SHORT_LIFE_DAYS = 60
# A fleet is young while its machines have had fewer failures than this each. The deviate is one-sided, at 5 %.
YOUNG_FLEET, TREND_DEVIATE = 8, 1.645


class Pooled:
    """The lives of many populations in one array. Most have too few to be worth a call of numpy each."""

    def __init__(self, lives: Sequence[Rows]) -> None:
        self.lives, self.group, self.count = joined(lives), groups_of(lives), len(lives)

    def sums(self, values: Any) -> list[float]:
        return np.bincount(self.group, values, self.count).tolist()


def assess(populations: Sequence[Population], now: datetime, assumed: Mapping[str, Assumptions]) -> list[Assessment]:
    pooled = Pooled([population.lives for population in populations])
    assessments = _count(populations, pooled, now)
    _fit(assessments, pooled)
    for assessment, population, trend in zip(assessments, populations, _trends(populations), strict=True):
        _add_mtbf(assessment)
        _add_availability(assessment, population)
        _add_trend(assessment, population, trend)
        assessment.warning_codes = _warnings(assessment, population)
        _allow_for_dates(assessment, population)
        if (assumptions := assumed.get(population.key)) and (assumptions.family or assumptions.shape):
            _add_pinned(assessment, population, assumptions.family or "weibull", assumptions.shape)
        if population.scope == Scope.EQUIPMENT:
            _add_calendar(assessment, population.histories[0])
    _add_splits(assessments, populations, pooled)
    return assessments


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _count(populations: Sequence[Population], pooled: Pooled, now: datetime) -> list[Assessment]:
    lives = pooled.lives
    count, is_known = lives["count"].astype(float), ~np.isnan(lives["downtime"])
    terms = (count, count * lives["failed"], count * (lives["time"] - lives["entry"]))
    totals = map(pooled.sums, (*terms, is_known, np.where(is_known, lives["downtime"], 0)))
    return [
        Assessment(
            population=population.key,
            subject=population.subject,
            scope=population.scope,
            **population.members,
            failures=int(failures),
            suspensions=int(units - failures),
            operating_time=float(operating_time),
            known_downtimes=int(downtimes),
            mttr=downtime / downtimes if downtimes else None,
            unit=population.measure.unit,
            hours_run=sum(history.hours_run for history in population.histories),
            is_ageing=any(history.is_ageing for history in population.histories),
            lives=packed(population.lives),
            computed_at=now,
        )
        for population, units, failures, operating_time, downtimes, downtime in zip(populations, *totals, strict=True)
    ]


def _fit(assessments: Sequence[Assessment], pooled: Pooled) -> None:
    data, group = life_data(pooled.lives), pooled.group[pooled.lives["usable"]]
    fits = engine.fit_weibull_groups(group, data.time, data.failed, data.count, data.entry)
    bounds = fits.wald_bounds(CONFIDENCE)
    estimates = np.column_stack([fits.shape, fits.scale, *bounds.shape, *bounds.scale]).tolist()
    row_of = {index: row for row, index in enumerate(fits.group.tolist())}
    for index, (assessment, own) in enumerate(zip(assessments, slices_of(group, pooled.count), strict=True)):
        row = row_of.get(index)
        if row is None or not fits.failures[row]:
            assessment.missing["life"] = "unknown-ages" if assessment.failures else "no-failure"
            continue
        assessment.fitted_failures = int(fits.failures[row])
        if fits.why_no_fit[row]:
            assessment.missing["life"] = str(fits.why_no_fit[row])
            continue
        shape, scale, *edges = estimates[row]
        assessment.shape, assessment.scale = shape, scale
        assessment.shape_low, assessment.shape_high, assessment.scale_low, assessment.scale_high = map(finite, edges)
        assessment.b10 = scale * B10_HAZARD ** (1 / shape)
        fit = engine.WeibullFit(
            shape,
            scale,
            fits.log_covariance[row],
            float(fits.log_likelihood[row]),
            assessment.fitted_failures,
            int(fits.suspensions[row]),
        )
        assessment.misfit_probability = engine.misfit_probability(data.between(own), fit)


def _add_calendar(assessment: Assessment, history: History) -> None:
    first, months = by_month(history)
    assessment.first_month, assessment.last_month, assessment.months = first, first + len(months) - 1, months.tobytes()
    if history.is_ageing and assessment.mtbf:
        use, age = 365 * history.operation.daily_use, assessment.operating_time
        assessment.yearly_failures = use / assessment.mtbf
        if assessment.follows_power_law and assessment.failures >= FEWEST_FAILURES and (law := assessment.advised_life):
            # A trend is followed for no longer than it has been watched.
            ahead = min(use, age)
            assessment.yearly_failures = finite(
                float(np.ptp(law.cumulative_hazard([age, age + ahead]))) * use / (ahead or 1)
            )


def _add_pinned(assessment: Assessment, population: Population, family: str, shape: Decimal | None) -> None:
    try:
        life = engine.fit_life(life_data(population.lives), family, float(shape) if shape else None).life
    except engine.NoFit:
        assessment.warning_codes.append("pin-lost")
    else:
        assessment.pinned_family, assessment.pinned_life = family, life.law()


def _add_mtbf(assessment: Assessment) -> None:
    if not assessment.operating_time:
        assessment.missing["mtbf"] = "no-operating-time"
        return
    low, high = engine.mtbf_bounds(assessment.operating_time, assessment.failures, CONFIDENCE)
    assessment.mtbf_low, assessment.mtbf_high = low, finite(high)
    if assessment.failures:
        assessment.mtbf = assessment.operating_time / assessment.failures
    else:
        assessment.missing["mtbf"] = "no-failure"


def _add_splits(assessments: Sequence[Assessment], populations: Sequence[Population], pooled: Pooled) -> None:
    is_known = ~np.isnan(pooled.lives["downtime"])
    lives, group = pooled.lives.compress(is_known), pooled.group[is_known]
    spans = slices_of(group, pooled.count)
    split = np.empty((len(lives), len(SPLIT_FIGURES)))
    # Neighbours of one scope look their stoppages up together.
    for _kind, run in groupby(range(pooled.count), lambda at: (populations[at].splits, populations[at].scope)):
        indices = list(run)
        rows = slice(spans[indices[0]].start, spans[indices[-1]].stop)
        split[rows] = populations[indices[0]].split_of(lives[rows])
    downtimes, repairs = (
        np.bincount(group, x, pooled.count).tolist() for x in (lives["downtime"], ~np.isnan(split[:, 0]))
    )
    sums = sums_by(group, split, pooled.count).tolist()
    for assessment, own, downtime, known, hours in zip(assessments, spans, downtimes, repairs, sums, strict=True):
        if not assessment.known_downtimes:
            continue
        assessment.downtime_split = vars(SplitTotals.from_sums(downtime, hours)) | {"known_repairs": int(known)}
        if assessment.first_month is not None and assessment.last_month is not None:
            assessment.split_months = split_by_month(
                lives[own], split[own], assessment.first_month, assessment.last_month
            )


def _add_availability(assessment: Assessment, population: Population) -> None:
    if assessment.mttr is None and population.scope in (Scope.PART, Scope.SUPPLIER):
        assessment.missing["mttr"] = "not-repaired"
    elif assessment.mttr is None:
        assessment.missing["mttr"] = "no-known-downtime" if assessment.failures else "no-failure"
    if assessment.mtbf is None or assessment.mttr is None:
        assessment.missing["availability"] = assessment.missing.get("mttr") or assessment.missing["mtbf"]
    elif not assessment.hours_run:
        assessment.missing["availability"] = "no-operating-time"
    else:
        hours_between = assessment.hours_run / assessment.failures
        assessment.availability = hours_between / (hours_between + assessment.mttr)


def _processes(population: Population) -> list[tuple[Floats, float]]:
    return [history.process for history in population.histories if history.process]


def _trends(populations: Sequence[Population]) -> list[engine.Trend | None]:
    fleets = list(map(_processes, populations))
    processes = [process for fleet in fleets for process in fleet]
    times, ends = [times for times, _end in processes], [end for _times, end in processes]
    return engine.laplace_trends(times, ends, groups_of(fleets), len(fleets))


def _add_trend(assessment: Assessment, population: Population, trend: engine.Trend | None) -> None:
    if trend is None:
        is_part = population.scope in (Scope.PART, Scope.SUPPLIER)
        assessment.missing["trend"] = "not-repaired" if is_part else "too-few-failures"
        return
    assessment.trend, assessment.laplace = trend.verdict, trend.statistic
    if trend.verdict != "none" and _is_only_young(assessment, population):
        assessment.trend = "none"
    if assessment.trend != "none" and (law := engine.fit_power_law(*zip(*_processes(population), strict=True))):
        assessment.power_law_shape, assessment.power_law_scale = law.shape, law.scale


def _is_only_young(assessment: Assessment, population: Population) -> bool:
    """Whether one life law explains the trend, as when the first lives of a new fleet wear out."""
    machines = len(population.histories)
    if machines < 2 or assessment.failures >= YOUNG_FLEET * machines or not (assessment.shape and assessment.scale):
        return False
    spells = Observed(population).every[population.lives["usable"]]
    deviate = engine.renewal_trend(spells, engine.Weibull(assessment.shape, assessment.scale))
    return deviate * math.copysign(1, assessment.laplace or 0) < TREND_DEVIATE


def _allow_for_dates(assessment: Assessment, population: Population) -> None:
    """Failures on one date are one stoppage, so dates without times hide every short life, which looks like wear."""
    if (assessment.shape_low or 0) <= 1 or not assessment.mtbf:
        return
    observed = Observed(population)
    if assessment.mtbf < SHORT_LIFE_DAYS * observed.day and observed.has_dates_only:
        assessment.warning_codes.append("dates-only")
        assessment.verdict = {"shape_bounds": [None, None]}
        with suppress(engine.NoFit):
            fit = engine.fit_weibull_to_dates(observed.every[population.lives["usable"]], observed.day)
            assessment.verdict = {"shape_bounds": [finite(edge) for edge in fit.wald_bounds(CONFIDENCE).shape]}


def _warnings(assessment: Assessment, population: Population) -> list[str]:
    # A row of several identical units stands for more than one life.
    times = np.sort(population.lives["time"].repeat(np.minimum(population.lives["count"], 2)))[-2:].tolist()
    raised = {
        "few-failures": assessment.fitted_failures < FEWEST_FAILURES,
        "poor-fit": assessment.misfit_probability is not None and assessment.misfit_probability < POOR_FIT_BELOW,
        "gap": len(times) > 1 and times[-1] > GAP_RATIO * times[-2] > 0,
        "trend": assessment.trend in ("worsening", "improving"),
        "mixed-units": population.measure.is_mixed,
    }
    return [code for code, applies in raised.items() if applies]
