"""Checks for records that would mislead a life model: unrecorded renewals, dates without times, a young fleet."""

import numpy as np

from .checks import FloatArray
from .law_forms import weibull_forms
from .life import Weibull
from .posterior import prepared
from .repeat_visits import windows
from .scale_likelihood import log_sum, weibull_sums
from .spells import Spells
from .weibull_fit import WeibullFit, fit_weibull

# A renewal counts as missed when a spell outlasts its plan's interval by this factor.
TOLERATED, MOST_MISSED = 1.25, 0.25
CLEAR_WEAR, SURE = 1.1, 0.99
MINUTES_IN_A_DAY = 1440


def misses_renewals(spells: Spells, intervals: FloatArray) -> bool:
    """Whether many spells are far longer than their plan allows. `intervals` has one for each spell."""
    reach = TOLERATED * intervals
    missed = np.floor(spells.end / reach) - np.floor(spells.entry / reach)
    return float(missed @ spells.count) > MOST_MISSED * spells.count.sum()


def wears_beyond(spells: Spells, intervals: FloatArray) -> bool:
    """Whether the hazard clearly keeps rising past the plan's interval. Hidden renewals would have flattened it."""
    known = ~spells.is_residual
    old = spells[known].after(np.maximum(TOLERATED * intervals - spells.entry, 0)[known])
    if old.failures < 2:
        return False
    forms = weibull_forms()
    log_hazard, borne = weibull_sums(old, forms.shape, float(old.end.max()))
    evidence = log_hazard.sum(axis=1) - old.failures * np.log(borne.sum(axis=1)) - np.log(forms.shape)
    return log_sum(evidence[forms.shape >= CLEAR_WEAR]) - log_sum(evidence) > np.log(SURE)


def has_dates_only(hours: FloatArray) -> bool:
    """Whether many of these instants share one time of day, give or take the hour of summer time."""
    minutes = np.round(hours[~np.isnan(hours)] * 60).astype(np.int64) % MINUTES_IN_A_DAY
    if len(minutes) < 3:
        return False
    counts = np.bincount(minutes, minlength=MINUTES_IN_A_DAY)
    return int((counts + np.roll(counts, 60)).max()) >= max(min(len(minutes), 6), 0.4 * len(minutes))


def fit_weibull_to_dates(spells: Spells, day: float) -> WeibullFit:
    """A Weibull that whole days do not bend towards wear. `day` is the use in a calendar day."""
    later = windows(prepared(spells, day, np.random.default_rng(0)), day, True)[0].outside
    return fit_weibull(later.end, later.failed, entry=later.entry)


def renewal_trend(spells: Spells, life: Weibull) -> float:
    """A standard normal statistic, positive if later lives fail sooner than `life` expects.

    A new fleet's failures come late merely because first lives wear out. Unlike the Laplace test, this allows for it.
    """
    expected = spells.count * (life.cumulative_hazard(spells.end) - life.cumulative_hazard(spells.entry))
    begun = spells.entry_as_old - spells.entry
    centred = begun - expected @ begun / expected.sum()
    variance = float(expected @ centred**2)
    return float(centred @ (spells.count * spells.failed - expected)) / np.sqrt(variance) if variance > 0 else 0.0
