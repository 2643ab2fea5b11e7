"""The ways in which a population's lives may differ, each with its evidence and its draws."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from .checks import FloatArray, IntArray
from .law_forms import STEP, Forms, all_forms, plain_forms, weibull_forms
from .scale_likelihood import ScaleFit, fit_scales, log_sum, relative, scale_steps, weibull_log_likelihood, weibull_sums
from .spells import Spells

MOST_SITES, MOST_MACHINES, MOST_MODES, MOST_DATES = 12, 24, 3, 30
FEWEST_OF_A_MODE, FEWEST_BEFORE_A_STEP = 4, 5
# Deviations of ln scale.
SITE_SPREADS, MACHINE_SPREADS, STEP_SPREAD = (0.2, 0.55), (0.18, 0.4), 0.5
# A step that a Weibull finds less likely than this is not tried with the other laws.
LEAST_ODDS = 0.03
# The sizes of step that are tried, in ln scale, and ln of the prior chance of each.
STEP_SIZES = np.linspace(-1.8, 1.8, 19)
STEP_PRIOR = -0.25 * (STEP_SIZES / STEP_SPREAD) ** 2
STEP_PRIOR -= log_sum(STEP_PRIOR)
# Sites are tried first with the laws that have this share of the best one's weight on all the spells together.
# Only where sites then win by these odds can they bring other laws into play.
LEAST_POOLED_SHARE, TELLING_ODDS = 1e-5, 3


class Structure(StrEnum):
    ONE = "one"
    SITES = "sites"
    MACHINES = "machines"
    STEP = "step"
    MODES = "modes"
    AS_OLD = "as-old"


PRIOR_ODDS = {Structure.SITES: 0.7, Structure.MACHINES: 0.25, Structure.STEP: 0.04, Structure.MODES: 1.0}


class Drawn(NamedTuple):
    forms: Forms
    form: IntArray
    log_scale: FloatArray
    # By draw and group: ln of the group's scale over the draw's, or for failure modes, of its scale.
    shifts: FloatArray
    # For failure modes: each one's form.
    mode_forms: IntArray | None = None


@dataclass(frozen=True, eq=False)
class Candidate:
    structure: Structure
    # ln (prior odds x marginal likelihood).
    log_weight: float
    draw: Callable[[int, np.random.Generator], Drawn]
    # The sites, machines or modes of the groups, or the date of the step.
    labels: list[float] = field(default_factory=list)


def one_law(spells: Spells, forms: Forms) -> Candidate:
    return _candidate(Structure.ONE, _pooled(spells, forms), 1)


@lru_cache(maxsize=8)
def _pooled(spells: Spells, forms: Forms) -> ScaleFit:
    """One scale for all. Other structures of the same spells come back to it."""
    return fit_scales([spells], spells, forms)


def alternatives(spells: Spells, as_old_odds: float) -> Iterator[Candidate]:
    """Those that the spells could give evidence for."""
    found = (
        _sites(spells),
        _machines(spells),
        _step(spells),
        _modes(spells),
        as_old(spells, as_old_odds) if as_old_odds else None,
    )
    return filter(None, found)


def _candidate(structure: Structure, fit: ScaleFit, odds: float, labels: IntArray | None = None) -> Candidate:
    def draw(count: int, random: np.random.Generator) -> Drawn:
        form, log_scales = fit.draw(count, random)
        centre = log_scales[:, -1] if structure is Structure.STEP else log_scales.mean(axis=1)
        return Drawn(fit.forms, form, centre, log_scales - centre[:, None])

    return Candidate(structure, fit.log_evidence + np.log(odds), draw, [] if labels is None else labels.tolist())


def _largest(labels: IntArray, weights: FloatArray, most: int) -> IntArray:
    distinct = np.array(sorted(set(labels.tolist())), np.int64)
    if len(distinct) <= most:
        return distinct
    return np.sort(distinct[np.argsort(-np.bincount(distinct.searchsorted(labels), weights), kind="stable")[:most]])


def _sites(spells: Spells) -> Candidate | None:
    sites = _largest(spells.site, spells.length * spells.count, MOST_SITES)
    if len(sites) < 2:
        return None
    groups = [spells[spells.site == site] for site in sites]
    if len(sites) == MOST_SITES and len(rest := spells[~np.isin(spells.site, sites)]):
        groups.append(rest)
    pooled = _pooled(spells, all_forms())
    fit = fit_scales(groups, spells, all_forms(), SITE_SPREADS, pooled.forms_with(LEAST_POOLED_SHARE))
    if fit.log_evidence > pooled.log_evidence + np.log(TELLING_ODDS):
        fit = fit_scales(groups, spells, all_forms(), SITE_SPREADS)
    return _candidate(Structure.SITES, fit, PRIOR_ODDS[Structure.SITES], sites)


def _weibull_fit(spells: Spells, group: IntArray, spreads: tuple[float, ...] = ()) -> ScaleFit:
    forms, steps = weibull_forms(), scale_steps(spells, 0.6 if spreads else 0)
    steps = steps[::2] if spreads else steps
    return ScaleFit(forms, steps, weibull_log_likelihood(spells, group, forms.shape, steps), spreads)


def _machines(spells: Spells) -> Candidate | None:
    """A Weibull scale for each machine. Of a large fleet, those watched longest stand for the rest."""
    known = spells.known
    machines = _largest(known.machine, known.length * known.count, MOST_MACHINES)
    sample = known if len(machines) < MOST_MACHINES else known[np.isin(known.machine, machines)]
    if len(machines) < 2 or sample.failures < max(2 * len(machines), 8):
        return None
    fit = _weibull_fit(sample, np.searchsorted(machines, sample.machine), MACHINE_SPREADS)
    candidate = _candidate(Structure.MACHINES, fit, PRIOR_ODDS[Structure.MACHINES], machines)
    return candidate if len(sample) == len(spells) else _with_the_rest(candidate, sample, spells, weibull_forms())


def _with_the_rest(candidate: Candidate, fitted: Spells, spells: Spells, forms: Forms) -> Candidate:
    """The spells that it left out count as they would under one law."""
    whole, part = (_pooled(some, forms).log_evidence for some in (spells, fitted))
    return replace(candidate, log_weight=candidate.log_weight + whole - part)


def _step(spells: Spells) -> Candidate | None:
    """Units fitted from some date on have another scale. A Weibull finds the date, and all laws then judge it."""
    rows = np.flatnonzero(~spells.is_residual & ~np.isnan(spells.fitted_at))
    dated = spells[rows[spells.fitted_at[rows].argsort(kind="stable")]]
    failures = np.cumsum(dated.count * dated.failed)
    lasts = np.flatnonzero((failures[:-1] >= FEWEST_BEFORE_A_STEP) & (np.diff(dated.fitted_at) > 0))
    if len(lasts) < 3:
        return None
    if len(lasts) > MOST_DATES:
        lasts = lasts[np.linspace(0, len(lasts) - 1, MOST_DATES).astype(int)]
    log_odds = _step_log_odds(dated, lasts, failures)
    overall = log_sum(log_odds) - np.log(len(lasts))
    if overall + np.log(PRIOR_ODDS[Structure.STEP]) < np.log(LEAST_ODDS):
        return None
    chances = np.cumsum(np.exp(log_odds - log_odds.max()))
    chosen = np.searchsorted(chances, chances[-1] / 2)
    date = dated.fitted_at[lasts[chosen] + 1]
    is_later = spells.fitted_at >= date
    fit = fit_scales([spells[~is_later], spells[is_later]], spells, all_forms(), (STEP_SPREAD,))
    odds = PRIOR_ODDS[Structure.STEP] * np.exp(overall - log_odds[chosen])
    return _candidate(Structure.STEP, fit, odds, np.array([date]))


@cache
def _step_forms() -> Forms:
    return weibull_forms().subset(slice(1, None, 2))


def _step_log_odds(dated: Spells, lasts: IntArray, failures: FloatArray) -> FloatArray:
    """For a step after each of `lasts`: its Bayes factor against none. The earlier scale integrates in closed form."""
    forms = _step_forms()
    log_hazard, borne = weibull_sums(dated, forms.shape, float(dated.end.max()))
    is_before = np.arange(len(dated))[:, None] <= lasts
    before, after, later_failures = borne @ is_before, borne @ ~is_before, failures[-1] - failures[lasts]
    common = log_hazard.sum(axis=1) + forms.log_prior - np.log(forms.shape)
    log_rate = -STEP_SIZES[:, None, None] * forms.shape[:, None]
    stepped = later_failures * log_rate - failures[-1] * np.log(before + after * np.exp(log_rate))
    stepped = (stepped + (common[:, None] + STEP_PRIOR[:, None, None])).reshape(-1, len(lasts))
    top = stepped.max(axis=0)
    level = log_sum(common - failures[-1] * np.log(borne.sum(axis=1)))
    return top + np.log(relative(stepped, top).sum(axis=0)) - level


def _modes(spells: Spells) -> Candidate | None:
    """Recorded failure modes compete, each with a law of its own. The last takes in the rarer ones."""
    from scipy.special import gammaln

    failures = spells.count * spells.failed
    if spells.is_residual.any():
        known = spells.known
        if known.failures < 0.7 * spells.failures or not (candidate := _modes(known)):
            return None
        return _with_the_rest(candidate, known, spells, all_forms())
    if failures @ (spells.mode == 0) > 0.2 * failures.sum():
        return None
    modes = _largest(spells.mode, failures * (spells.mode != 0), MOST_MODES)
    modes = modes[(failures @ (spells.mode[:, None] == modes) >= FEWEST_OF_A_MODE) & (modes != 0)]
    if len(modes) < 2:
        return None
    members = [spells.failed & (spells.mode == mode) for mode in modes]
    if (rest := spells.failed & ~np.any(members, axis=0)).any():
        members.append(rest)
    views = [replace(spells, failed=member) for member in members]
    fits = [fit_scales([view], view, plain_forms()) for view in views]
    # One law has to explain the labels too, as chance. Shares that are uniform a priori are, in ln scale, a prior
    # whose density is the product of the shares times the shape for each mode but one.
    counts = np.array([view.failures for view in views])
    log_labels = gammaln(counts + 1).sum() - gammaln(counts.sum() + len(counts)) + gammaln(len(counts))
    log_prior = np.log(counts / counts.sum()).sum() + gammaln(len(counts)) + (len(counts) - 1) * np.log(2)

    def draw(count: int, random: np.random.Generator) -> Drawn:
        forms, log_scales = (np.column_stack(x) for x in zip(*(fit.draw(count, random) for fit in fits), strict=True))
        shortest = log_scales.min(axis=1)
        return Drawn(plain_forms(), forms[:, 0], shortest, STEP * np.round((log_scales.T - shortest).T / STEP), forms)

    log_weight = sum(fit.log_evidence for fit in fits) + log_prior - log_labels + np.log(PRIOR_ODDS[Structure.MODES])
    return Candidate(Structure.MODES, log_weight, draw, modes.tolist())


def as_old(spells: Spells, odds: float = 1.0) -> Candidate:
    """No repair renews the unit, whatever was recorded: a power-law process."""
    return _candidate(Structure.AS_OLD, _weibull_fit(spells.as_old(), np.zeros(len(spells), np.int64)), odds)
