"""Failures that follow a repair too closely to belong to the life law."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .checks import FloatArray
from .spells import Spells

# The prior odds against none that repeats come within so many days.
WINDOW_ODDS = {1.5: 0.06, 3.5: 0.12, 7.5: 0.05, 15: 0.02}
# No window takes more than this share of the mean spell.
WIDEST = 0.12
# The hazard over a whole window has a gamma prior.
PRIOR_SHAPE, PRIOR_MEAN = 2.0, 0.22


@dataclass(frozen=True, eq=False)
class Window:
    """The time after each repair in which failures come at a rate of their own."""

    spells: Spells
    width: float
    odds: float = 1.0

    @cached_property
    def outside(self) -> Spells:
        return self.spells.after(np.where(self.spells.follows_failure, self.width, 0.0)) if self.width else self.spells

    @cached_property
    def failures(self) -> float:
        return self.spells.failures - self.outside.failures

    @cached_property
    def _rate(self) -> float:
        """Of the gamma posterior."""
        return PRIOR_SHAPE / PRIOR_MEAN + (self.spells.exposure - self.outside.exposure) / self.width

    @property
    def log_weight(self) -> float:
        """ln (prior odds x marginal likelihood) of what happened inside the windows."""
        if not self.width:
            return 0.0
        prior = PRIOR_SHAPE * math.log(PRIOR_SHAPE / PRIOR_MEAN) - math.lgamma(PRIOR_SHAPE)
        seen = math.lgamma(PRIOR_SHAPE + self.failures) - (PRIOR_SHAPE + self.failures) * math.log(self._rate)
        return math.log(self.odds) + prior + seen - self.failures * math.log(self.width)

    def draw_hazard(self, count: int, random: np.random.Generator) -> FloatArray:
        return random.gamma(PRIOR_SHAPE + self.failures, 1 / self._rate, count)


def windows(spells: Spells, day: float, has_dates_only: bool) -> list[Window]:
    """The narrowest comes first, and stands for no repeat visits. `day` is the use in a calendar day.

    Failures on one date are one stoppage, so with dates alone the first day after a repair says nothing about age.
    """
    found = [Window(spells, day if has_dates_only else 0)]
    if found[0].outside.failures < 1:
        found = [Window(spells, 0)]
    widest = WIDEST * spells.exposure / spells.failures
    wider = (Window(spells, days * day, odds) for days, odds in WINDOW_ODDS.items() if 0 < days * day <= widest)
    for window in wider:
        if window.failures > found[-1].failures and window.outside.failures >= 2:
            found.append(window)
    return found
