"""The maximum-likelihood Weibulls of many populations, solved together."""

import sys
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .bounds import Bounds, wald_interval
from .checks import BoolArray, FloatArray, IntArray, check_length, refuse_rows
from .errors import FAILURES_AT_LONGEST_TIME, NO_FAILURE, NO_INTERIOR_MAXIMUM, SCALE_OUT_OF_RANGE, BadData
from .life_data import LifeData
from .roots import find_roots
from .weibull_profile import FLAT, START, TIE, Moments, estimates, log_windows, moment_sums


@dataclass(frozen=True, eq=False)
class WeibullFits:
    """`WeibullFit` as arrays, one row a group. Where no fit exists they hold NaN, and `why_no_fit` holds the code."""

    group: NDArray[Any]
    shape: FloatArray
    scale: FloatArray
    log_covariance: FloatArray
    log_likelihood: FloatArray
    failures: IntArray
    suspensions: IntArray
    why_no_fit: NDArray[np.str_]

    @property
    @np.errstate(all="ignore")
    def covariance(self) -> FloatArray:
        """One 2 x 2 matrix a group, of (shape, scale)."""
        parameters = np.column_stack([self.shape, self.scale])
        return self.log_covariance * parameters[:, None, :] * parameters[:, :, None]

    def wald_bounds(self, confidence: float = 0.9) -> Bounds[FloatArray]:
        return Bounds(
            shape=wald_interval(self.shape, self.log_covariance[:, 0, 0], confidence),
            scale=wald_interval(self.scale, self.log_covariance[:, 1, 1], confidence),
        )


@np.errstate(all="ignore")
def fit_weibull_groups(
    group: ArrayLike, time: ArrayLike, failed: ArrayLike, count: ArrayLike | None = None, entry: ArrayLike | None = None
) -> WeibullFits:
    """Fit the rows of each label in `group` as `fit_weibull` does. Rows may come in any order."""
    data = LifeData(time, failed, count, entry)
    labels, order, sizes = _sort_groups(group, len(data.time))
    segments, failures, mean_log_failure, log_longest = _profiles(data, order, sizes)
    tied = ~(mean_log_failure <= -TIE)
    peaks_at_zero = mean_log_failure <= segments.mean_at_zero_shape()

    def equation(inverse_shape: FloatArray, searching: BoolArray) -> tuple[FloatArray, FloatArray]:
        moments = segments.moments(1 / inverse_shape, searching)
        return inverse_shape + mean_log_failure - moments.mean, moments.curvature(1 / inverse_shape)

    shape = 1 / find_roots(equation, np.where(tied | peaks_at_zero, np.nan, START * mean_log_failure))
    moments = segments.moments(shape, ~np.isnan(shape))
    scale, log_likelihood, log_covariance = estimates(shape, moments, failures, mean_log_failure, log_longest)
    why_no_fit = np.select(
        [failures == 0, tied, ~(moments.curvature(shape) > FLAT), (scale < sys.float_info.min) | ~np.isfinite(scale)],
        [NO_FAILURE, FAILURES_AT_LONGEST_TIME, NO_INTERIOR_MAXIMUM, SCALE_OUT_OF_RANGE],
        default="",
    )
    unfitted = why_no_fit != ""
    for estimate in (shape, scale, log_covariance, log_likelihood):
        estimate[unfitted] = np.nan
    suspensions = (segments.add_up(data.count[order]) - failures).astype(np.int64)
    columns = (labels, shape, scale, log_covariance, log_likelihood, failures.astype(np.int64), suspensions, why_no_fit)
    for column in columns:
        column.setflags(write=False)
    return WeibullFits(*columns)


def _sort_groups(group: ArrayLike, length: int) -> tuple[NDArray[Any], NDArray[np.intp] | slice, IntArray]:
    """The distinct labels, the order that brings each one's rows together, and how many rows each has."""
    try:
        labels = np.asarray(group)
        in_order = labels.ndim != 1 or np.all(labels[:-1] <= labels[1:])
        order = slice(None) if in_order else np.argsort(labels)
    except (TypeError, ValueError):
        raise BadData("Group labels must be all numbers or all text.", "bad-group") from None
    check_length(labels, "group", length)
    refuse_rows(labels != labels, "A group label is missing.", "bad-group")
    labels = labels[order]
    opens_group = np.ones(length, dtype=bool)
    opens_group[1:] = labels[1:] != labels[:-1]
    starts = np.flatnonzero(opens_group)
    return labels[starts], order, np.diff(starts, append=length)


@dataclass(frozen=True, eq=False)
class _Segments:
    """The rows of every group's profile likelihood, end to end."""

    sizes: IntArray
    log_time: FloatArray
    weight: FloatArray
    window: FloatArray | None

    @cached_property
    def starts(self) -> IntArray:
        return np.cumsum(self.sizes) - self.sizes

    def add_up(self, column: FloatArray) -> FloatArray:
        return np.add.reduceat(column, self.starts)

    def only(self, groups: BoolArray) -> "_Segments":
        rows = np.repeat(groups, self.sizes)
        window = None if self.window is None else self.window[rows]
        return _Segments(self.sizes[groups], self.log_time[rows], self.weight[rows], window)

    def moments(self, shape: FloatArray, wanted: BoolArray) -> Moments:
        # A few slow groups must not cost a pass over all the rows.
        few = 2 * self.sizes[wanted].sum() < len(self.log_time)
        part, groups = (self.only(wanted), wanted) if few else (self, slice(None))
        shapes = np.repeat(shape[groups], part.sizes)
        sums = np.full((3, len(shape)), np.nan)
        sums[:, groups] = moment_sums(shapes, part.log_time, part.weight, part.window, part.add_up)
        return Moments.from_sums(*sums)

    def mean_at_zero_shape(self) -> FloatArray:
        """The mean log age watched. Failures that are no older on average put the maximum at shape 0."""
        if self.window is None:
            return np.full(len(self.sizes), -np.inf)
        length = self.weight * self.window
        mean = self.add_up(length * (self.log_time - self.window / 2)) / self.add_up(length)
        return np.where(self.add_up(self.weight * (self.window == 0)) > 0, -np.inf, mean)


def _profiles(
    data: LifeData, order: NDArray[np.intp] | slice, sizes: IntArray
) -> tuple[_Segments, FloatArray, FloatArray, FloatArray]:
    """The rows in order, then each group's failures, their mean relative log time, and its longest log time."""
    starts = np.cumsum(sizes) - sizes
    time, entry, weight = data.time[order], data.entry[order], data.count[order]
    failed_count = weight * data.failed[order]
    failures = np.add.reduceat(failed_count, starts)
    watched = time > entry
    every_row = watched.all()
    log_longest = np.log(np.maximum.reduceat(time if every_row else time * watched, starts))
    log_time = np.log(time if every_row else np.where(time > 0, time, 1.0))
    log_time -= np.repeat(log_longest, sizes)
    failed_count *= log_time
    mean_log_failure = np.add.reduceat(failed_count, starts) / failures
    if not every_row:
        # A row watched for no time keeps its place with no weight, because reduceat cannot sum an empty segment.
        log_time, weight = np.where(watched, log_time, 0.0), weight * watched
    window = log_windows(time, entry) if data.truncated else None
    return _Segments(sizes, log_time, weight, window), failures, mean_log_failure, log_longest
