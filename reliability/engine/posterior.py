"""Weighs life laws and structures by their evidence, and draws from what results. docs/advice.md has the method."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .checks import FloatArray, Grid, IntArray
from .errors import NO_FAILURE, no_fit
from .law_forms import LOG_AGES, ORIGIN, STEP, all_forms, single_form
from .life import Life, Weibull
from .quantiles import median
from .repeat_visits import Window, windows
from .spells import Spells
from .structures import Candidate, Drawn, Structure, alternatives, as_old, one_law

DRAWS = 400
# More failures than this count as this many: by then the laws' own misfit outweighs the sampling error.
MOST_FAILURES = 500
# An explanation with less of the weight is dropped.
LEAST_CHANCE = 0.04
# The columns of the tables that a drawn law keeps.
KEPT = slice(ORIGIN - 170, ORIGIN + 131)
KEPT_LOG_AGES = LOG_AGES[KEPT]
RENEWING_LEVELS = 8
# Where a smaller share of failures renews the unit, none is taken to.
RARELY_RENEWED = 0.02
# The Bayes factor at which a given law counts as contradicted.
CONTRADICTED = 20


class Explanation(NamedTuple):
    """One window for repeat visits with one structure, and its share of the draws."""

    window: Window
    has_repeats: bool
    candidate: Candidate
    drawn: Drawn

    @property
    def chance(self) -> float:
        return len(self.drawn.form) / DRAWS


@dataclass(frozen=True, eq=False)
class Posterior:
    """DRAWS laws that the spells allow, each of the time to a failure that renews the unit."""

    spells: Spells
    explanations: list[Explanation]
    # Distinct cumulative hazards at KEPT_LOG_AGES, and for each draw its row and its ln scale.
    hazards: Grid
    row: IntArray
    log_scale: FloatArray
    # The failures recorded for each one that renews: patches and repeat visits add to it.
    visits: FloatArray
    log_evidence: float
    _log_ages: dict[float, FloatArray] = field(default_factory=dict, init=False, repr=False)

    def chance_of(self, structure: Structure) -> float:
        return sum(found.chance for found in self.explanations if found.candidate.structure is structure)

    @cached_property
    def renewing(self) -> float:
        """The usual share of failures that renew the unit."""
        is_patched = not self.is_as_old and self.spells.is_patched.any()
        return median(_renewing_shares(self.spells)) if is_patched else 1.0

    @cached_property
    def is_as_old(self) -> bool:
        """Whether repairs renew nothing, so that a hazard is the rate of failures at each age."""
        return self.chance_of(Structure.AS_OLD) > 0

    def log_scale_at(self, site: int, machine: int) -> FloatArray:
        """Each draw's ln scale for one unit."""
        shifts = []
        for found in self.explanations:
            structure, labels, drawn = found.candidate.structure, found.candidate.labels, found.drawn
            if structure is Structure.MACHINES:
                shifts.append(drawn.shifts[:, self.machine_group(machine, labels)])
            elif structure is Structure.SITES and site in labels:
                shifts.append(drawn.shifts[:, labels.index(site)])
            else:
                shifts.append(np.zeros(len(drawn.form)))
        return self.log_scale + np.concatenate(shifts)

    @staticmethod
    def machine_group(machine: int, labels: list[float]) -> int:
        """A machine that was not fitted by itself borrows the scale of one that was."""
        return labels.index(machine) if machine in labels else machine % len(labels)

    @cached_property
    def shapes(self) -> FloatArray:
        """For each draw, the Weibull shape of its wear."""
        forms = [(found.drawn.forms, found.drawn.form, found.drawn.mode_forms) for found in self.explanations]
        return np.concatenate([f.shape[one] if many is None else f.shape[many].max(axis=1) for f, one, many in forms])

    def log_age_at(self, cumulative_hazard: float) -> FloatArray:
        """For each draw, ln of the age at which the hazard adds up to so much."""
        if cumulative_hazard not in self._log_ages:
            is_reached = self.hazards >= np.float32(cumulative_hazard)
            is_reached[:, 0], is_reached[:, -1] = False, True
            above, rows = is_reached.argmax(axis=1), np.arange(len(is_reached))
            low, high = (np.log(self.hazards[rows, at], dtype=np.float64) for at in (above - 1, above))
            share = ((np.log(cumulative_hazard) - low) / np.maximum(high - low, 1e-9)).clip(0, 1)
            self._log_ages[cumulative_hazard] = (KEPT_LOG_AGES[above - 1] + STEP * share)[self.row] + self.log_scale
        return self._log_ages[cumulative_hazard]

    @cached_property
    def nearest_weibull(self) -> Weibull:
        """The Weibull through the ages at which a typical draw has lost 30 % and 80 % of its units."""
        early, late = -np.log(0.7), -np.log(0.2)
        first, second = self.log_age_at(early), self.log_age_at(late)
        shape = np.log(late / early) / max(median(second - first), STEP)
        return Weibull(shape, np.exp(median(first) - np.log(early) / shape))


def weigh_lives(
    spells: Spells, *, day: float = 24.0, has_dates_only: bool = False, as_old_odds: float = 0.0
) -> Posterior:
    """The same spells always give the same draws.

    `day` is the use in a calendar day. `as_old_odds` are the prior odds that no repair renews the unit.
    """
    random = np.random.default_rng(0)
    spells = prepared(spells, day * has_dates_only, random)
    is_never_renewed = spells.count @ (spells.failed & ~spells.is_patched) < RARELY_RENEWED * spells.failures
    tried = [
        (window, as_old(window.outside) if is_never_renewed else one_law(window.outside, all_forms()))
        for window in windows(spells, day, has_dates_only)
    ]
    best = max(window.log_weight + plain.log_weight for window, plain in tried)
    weighed = [
        (window, candidate, window.log_weight + candidate.log_weight)
        for window, plain in tried
        if window.log_weight + plain.log_weight > best + np.log(2 * LEAST_CHANCE)
        for candidate in (plain, *(() if is_never_renewed else alternatives(window.outside, as_old_odds)))
    ]
    counts = _shares([log_weight for *_, log_weight in weighed], [c.structure for _, c, _ in weighed])
    explanations = [
        Explanation(window, window is not tried[0][0], candidate, candidate.draw(count, random))
        for (window, candidate, _), count in zip(weighed, counts, strict=True)
        if count
    ]
    return _posterior(spells, explanations, tried[0][0].log_weight + tried[0][1].log_weight, random)


def given_law(spells: Spells, life: Life, *, day: float = 24.0, has_dates_only: bool = False) -> Posterior:
    """The same for one law, of which only the scale is learned."""
    random = np.random.default_rng(0)
    spells = prepared(spells, day * has_dates_only, random)
    window = windows(spells, day, has_dates_only)[0]
    candidate = one_law(window.outside, single_form(life))
    explanation = Explanation(window, False, candidate, candidate.draw(DRAWS, random))
    return _posterior(spells, [explanation], window.log_weight + candidate.log_weight, random)


def contradicts(free: Posterior, given: Posterior) -> bool:
    return free.log_evidence - given.log_evidence > np.log(CONTRADICTED)


def prepared(spells: Spells, blur: float, random: np.random.Generator) -> Spells:
    """Ready to be weighed. Instants are blurred by `blur`, a day, since ties at whole days would look like wear."""
    spells = spells[spells.length > 0]
    if not spells.failures:
        raise no_fit(NO_FAILURE)
    noise = blur * (random.random(len(spells)) * spells.failed - random.random(len(spells)) * spells.follows_failure)
    length = np.maximum(spells.length + noise, 1e-4 * spells.exposure / spells.count.sum())
    return replace(spells, length=length, count=spells.count * min(1, MOST_FAILURES / spells.failures))


def _shares(log_weights: list[float], structures: list[Structure]) -> IntArray:
    """The draws for each explanation. One policy cannot serve both units that are renewed and units that are not."""
    weights = np.exp(np.array(log_weights) - max(log_weights))
    is_as_old = np.array([structure is Structure.AS_OLD for structure in structures])
    weights *= is_as_old == (weights @ is_as_old > weights.sum() / 2)
    weights *= weights >= min(LEAST_CHANCE * weights.sum(), weights.max())
    reached = np.round(DRAWS * weights.cumsum() / weights.sum()).astype(np.int64)
    return reached - np.concatenate([[0], reached[:-1]])


def _posterior(
    spells: Spells, explanations: list[Explanation], log_evidence: float, random: np.random.Generator
) -> Posterior:
    tables: list[Grid] = []
    rows, visits = [], []
    for found in explanations:
        hazards, row = _hazards(found.drawn)
        repeats = _repeat_factor(found, hazards, row, random)
        renewing = np.ones(len(row))
        if found.candidate.structure is not Structure.AS_OLD and (spells.is_patched & spells.failed).any():
            levels, level = _renewing_shares(spells), random.integers(RENEWING_LEVELS, size=len(row))
            pairs, row = np.unique(row * RENEWING_LEVELS + level, return_inverse=True)
            hazards = hazards[pairs // RENEWING_LEVELS] * levels[pairs % RENEWING_LEVELS, None].astype(np.float32)
            renewing = levels[level]
        rows.append(row + sum(map(len, tables)))
        tables.append(hazards)
        visits.append(repeats / renewing)
    log_scale = np.concatenate([found.drawn.log_scale for found in explanations])
    return Posterior(
        spells, explanations, np.vstack(tables), np.concatenate(rows), log_scale, np.concatenate(visits), log_evidence
    )


def _hazards(drawn: Drawn) -> tuple[Grid, IntArray]:
    table = drawn.forms.cumulative_hazard
    if drawn.mode_forms is None:
        forms = np.bincount(drawn.form).nonzero()[0]
        return table[forms, KEPT], forms.searchsorted(drawn.form)
    return sum(_mode_hazards(drawn, drawn.mode_forms), np.zeros(1, np.float32)), np.arange(len(drawn.form))


def _mode_hazards(drawn: Drawn, mode_forms: IntArray) -> Iterator[Grid]:
    windowed = np.lib.stride_tricks.sliding_window_view(drawn.forms.cumulative_hazard, len(KEPT_LOG_AGES), axis=1)
    for form, shift in zip(mode_forms.T, drawn.shifts.T, strict=True):
        yield windowed[form, np.maximum(KEPT.start - np.round(shift / STEP).astype(np.int64), 0)]


def _repeat_factor(found: Explanation, hazards: Grid, row: IntArray, random: np.random.Generator) -> FloatArray:
    """The chance that the law passes a window, over the chance that a repair does."""
    if not found.window.width:
        return np.ones(len(row))
    column = np.searchsorted(KEPT_LOG_AGES, np.log(found.window.width) - found.drawn.log_scale - STEP / 2)
    expected = hazards[row, np.minimum(column, len(KEPT_LOG_AGES) - 1)]
    if found.candidate.structure is Structure.AS_OLD:
        outside = found.window.outside
        expected = np.full(len(row), found.window.width * outside.failures / outside.exposure)
    return np.exp(np.clip(found.window.draw_hazard(len(row), random) - expected, -3, 3))


def _renewing_shares(spells: Spells) -> FloatArray:
    """Quantiles of the share of failures that renew the unit, under Jeffreys' prior."""
    from scipy.special import betaincinv

    patched = float(spells.count @ (spells.failed & spells.is_patched))
    chances = (np.arange(RENEWING_LEVELS) + 0.5) / RENEWING_LEVELS
    return np.maximum(betaincinv(spells.failures - patched + 0.5, patched + 0.5, chances), 0.01)
