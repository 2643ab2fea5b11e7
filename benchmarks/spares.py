"""Whether spares run out as often as stated, and what their levels cost: `python -m benchmarks.spares [CSV]`.

Two years of each part's use set its level, and the lead time that follows scores it. The demand is simulated, unless
a CSV gives it: a header, then a row for each part with its name and its use in each month.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from time import perf_counter

import numpy as np
from scipy import stats

from reliability import engine
from reliability.engine.checks import FloatArray, IntArray
from reliability.engine.usage import MONTH

MONTHS_SEEN, MONTHS_BETWEEN_TRIALS = 24, 3
LEAD_MONTHS, COST_RATIOS = (1, 2, 3), (19, 99)

# From the use in each past month, the demand in a lead time of so many months.
Method = Callable[[IntArray], Callable[[int], FloatArray]]


def simulated(parts: int = 1000, months: int = 51) -> IntArray:
    """Rates that drift, months that are busy or quiet, and jobs that take one unit or several."""
    random = np.random.default_rng(1)
    drift = np.cumsum(random.normal(0, 1, (parts, months)) * random.uniform(0, 0.2, (parts, 1)), axis=1)
    rates = random.lognormal(-1, 0.8, (parts, 1)) * np.exp(drift) * random.gamma(4, 1 / 4, (parts, months))
    jobs = random.poisson(rates)
    further_units = random.negative_binomial(np.maximum(jobs, 1), random.uniform(0.4, 1, (parts, 1)))
    return jobs + further_units * (jobs > 0)


def read(path: Path) -> IntArray:
    with path.open(newline="") as file:
        return np.array([row[1:] for row in list(csv.reader(file))[1:]], np.int64)


def single_units(use: IntArray) -> tuple[FloatArray, FloatArray]:
    """The days since each issue and its size, if every unit was issued by itself."""
    days_ago = MONTH * (np.repeat(np.arange(len(use))[::-1], use).astype(np.float64) + 0.5)
    return days_ago, np.ones(len(days_ago))


def monthly_issues(use: IntArray) -> tuple[FloatArray, FloatArray]:
    """The same, if each month's use was booked as one issue."""
    return MONTH * (len(use) - np.flatnonzero(use).astype(np.float64) - 0.5), use[use > 0].astype(np.float64)


def methods() -> Iterator[tuple[str, Method]]:
    for booking, issues in (("single units", single_units), ("one issue a month", monthly_issues)):

        def weighed(use: IntArray, issues: Callable = issues) -> Callable[[int], FloatArray]:
            days_ago, sizes = issues(use)
            usage = engine.weigh_usage(days_ago, sizes, MONTH * len(use))
            return lambda months: usage.demand(MONTH * months)

        def constant(use: IntArray, issues: Callable = issues) -> Callable[[int], FloatArray]:
            sizes = issues(use)[1]
            return lambda months: engine.compound_demand(len(sizes) * months / len(use), sizes)

        yield f"ours, {booking}", weighed
        yield f"constant rate, {booking}", constant
    yield "discounted negative binomial", negative_binomial


def negative_binomial(use: IntArray) -> Callable[[int], FloatArray]:
    """The mean and variance of the months, each discounted by 0.9, with Jeffreys' prior on the rate."""
    weights = 0.9 ** np.arange(len(use))[::-1]
    mean, seen = np.average(use, weights=weights), weights.sum()
    dispersion = max(np.average((use - mean) ** 2, weights=weights) / mean, 1)

    def demand(months: int) -> FloatArray:
        ratio, expected = dispersion * (1 + months / seen), (mean + 0.5 / seen) * months
        return stats.nbinom.pmf(np.arange(10 * (expected + ratio) + 20), expected / (ratio - 1), 1 / ratio)

    return demand


def score(series: IntArray, method: Method) -> dict[tuple[int, int], FloatArray]:
    """By lead time and cost ratio: the stated chance of running out, the share that did, and the cost."""
    trials = defaultdict(list)
    for now in range(MONTHS_SEEN, series.shape[1] - max(LEAD_MONTHS) + 1, MONTHS_BETWEEN_TRIALS):
        for use in series[series[:, now - MONTHS_SEEN : now].any(axis=1)]:
            demand = method(use[now - MONTHS_SEEN : now])
            for months in LEAD_MONTHS:
                covered, needed = np.cumsum(demand(months)), use[now : now + months].sum()
                for ratio in COST_RATIOS:
                    level = np.searchsorted(covered[:-1], ratio / (ratio + 1))
                    cost = max(level - needed, ratio * (needed - level))
                    trials[months, ratio].append((1 - covered[level], needed > level, cost))
    return {case: np.mean(rows, axis=0) for case, rows in trials.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", nargs="?", type=Path)
    parser.add_argument("--half", type=int, choices=(1, 2), help="only every other part, from the first or the second")
    options = parser.parse_args()
    series = read(options.csv) if options.csv else simulated()
    series = series[options.half - 1 :: 2] if options.half else series
    print(f"{'method':<34}{'months':>7}{'ratio':>7}{'stated':>9}{'seen':>9}{'cost':>8}")
    for name, method in methods():
        for (months, ratio), (stated, seen, cost) in score(series, method).items():
            print(f"{name:<34}{months:>7}{ratio:>7}{stated:>9.2%}{seen:>9.2%}{cost:>8.2f}")
    histories, began = [use for use in series[:, -MONTHS_SEEN:] if use.any()], perf_counter()
    for use in histories:
        engine.weigh_usage(*single_units(use), MONTH * MONTHS_SEEN).demand(MONTH)
    print(f"{1000 * (perf_counter() - began) / len(histories):.1f} ms a part")


if __name__ == "__main__":
    main()
