"""What a posterior says about the plant, apart from any policy."""

from typing import NamedTuple

import numpy as np

from .checks import FloatArray
from .law_forms import Family
from .policy_rates import PolicyRates
from .posterior import Explanation, Posterior
from .quantiles import median, quantiles
from .spells import Spells
from .structures import Structure

# A finding is stated from this chance on, and a difference in life from this ratio on.
SURE, NOTABLE = 0.8, 1.25
FEWEST_SEEN = 3


class EarlyFailures(NamedTuple):
    """A share of units fails within so much use: of repaired units if `are_repeats`, and else of all new ones."""

    are_repeats: bool
    share: float
    within: float


class Step(NamedTuple):
    at: float
    mean_before: float
    mean_after: float


def early_failures(posterior: Posterior) -> EarlyFailures | None:
    """Repeat visits and bad fitting look alike, so their chances add up and the likelier is named."""
    repeating = [found for found in posterior.explanations if found.has_repeats]
    others = [found.drawn for found in posterior.explanations if not found.has_repeats]
    rows = [
        (drawn.forms.early_share[drawn.form], drawn.forms.early_mean[drawn.form] * np.exp(drawn.log_scale))
        for drawn in others
    ]
    share, mean = np.hstack([np.empty((2, 0)), *rows])
    repeats, fitting = sum(found.chance for found in repeating), np.count_nonzero(share) / len(posterior.row)
    if repeats + fitting < SURE:
        return None
    spells = posterior.spells
    if repeats < fitting:
        within = 3 * median(mean[share > 0])
        is_seen = np.count_nonzero(spells.failed & (spells.end <= within)) >= FEWEST_SEEN
        return EarlyFailures(False, float(share[share > 0].mean()), within) if is_seen else None
    window = max(repeating, key=lambda found: found.chance).window
    inside = spells.failed & spells.follows_failure & (spells.length <= window.width)
    # A window may also win because it has fewer failures than the law expects.
    if np.count_nonzero(inside) < FEWEST_SEEN or np.mean(posterior.visits) * posterior.renewing < 1.03:
        return None
    return EarlyFailures(True, window.failures / spells.failures, float(spells.length[inside].max()))


def _sure(posterior: Posterior, structure: Structure) -> Explanation | None:
    found = [found for found in posterior.explanations if found.candidate.structure is structure]
    return max(found, key=lambda one: one.chance) if posterior.chance_of(structure) >= SURE else None


def _mean_lives(posterior: Posterior, found: Explanation) -> FloatArray:
    """For each of an explanation's groups."""
    typical = median(PolicyRates(posterior).mean_life(posterior.log_scale))
    return typical * np.exp(quantiles(found.drawn.shifts, [0.5])[0])


def differing_lives(posterior: Posterior, structure: Structure) -> dict[int, float]:
    """The mean life at each site or on each machine, shortest first. Empty unless they clearly differ."""
    if not (found := _sure(posterior, structure)):
        return {}
    pairs = zip(_mean_lives(posterior, found).tolist(), found.candidate.labels, strict=False)
    lives = sorted((mean, int(label)) for mean, label in pairs if label)
    return {label: mean for mean, label in lives} if lives and lives[-1][0] >= NOTABLE * lives[0][0] else {}


def step_in_life(posterior: Posterior) -> Step | None:
    if not (found := _sure(posterior, Structure.STEP)):
        return None
    return Step(found.candidate.labels[0], *_mean_lives(posterior, found).tolist())


def wearing_modes(posterior: Posterior) -> dict[int, bool]:
    """Whether each recorded mode wears out. Empty unless one clearly does and another does not."""
    if not (found := _sure(posterior, Structure.MODES)) or found.drawn.mode_forms is None:
        return {}
    forms, drawn = found.drawn.forms, found.drawn.mode_forms
    chances = np.mean((forms.shape[drawn] > 1.5) & (forms.family[drawn] != Family.CHANCE), axis=0)
    pairs = zip(found.candidate.labels, chances.tolist(), strict=False)
    wears = {int(mode): chance > 0.5 for mode, chance in pairs if not 0.5 < chance < SURE}
    return wears if len(set(wears.values())) == 2 else {}


def failure_rates(spells: Spells, edges: FloatArray) -> FloatArray:
    """The failures for each unit of operating time between each two ages. NaN where no unit ran."""
    reached = np.clip(edges, spells.entry[:, None], spells.end[:, None])
    exposure = np.diff(spells.count @ reached)
    failures = np.histogram(spells.end, edges, weights=spells.count * spells.failed)[0]
    return np.divide(failures, exposure, out=np.full(len(exposure), np.nan), where=exposure > 0)
