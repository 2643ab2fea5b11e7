"""Time the Weibull fit against a bare numpy Newton solver and scipy: `python -m benchmarks.weibull_fit`."""

import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

from reliability.engine import fit_weibull, fit_weibull_groups
from reliability.engine.checks import BoolArray, FloatArray

SHAPE, SCALE, CENSORED = 2.0, 1_000.0, 0.3
GROUPS, GROUP_SIZE = 10_000, 30
# scipy fits one group at a time, so it is timed on a few and scaled up.
SCIPY_GROUPS = 20
ROUNDS, ROUND_SECONDS = 7, 0.1

Solver = Callable[[], tuple[FloatArray, FloatArray] | tuple[float, float]]


def draw_lives(size: int) -> tuple[FloatArray, BoolArray]:
    rng = np.random.default_rng(size)
    life = SCALE * rng.weibull(SHAPE, size)
    stop = SCALE * ((1 - CENSORED) / CENSORED) ** (1 / SHAPE) * rng.weibull(SHAPE, size)
    return np.minimum(life, stop), life <= stop


def ours(time: FloatArray, failed: BoolArray) -> tuple[float, float]:
    fit = fit_weibull(time, failed)
    _ = fit.covariance
    return fit.shape, fit.scale


def ours_in_groups(group: FloatArray, time: FloatArray, failed: BoolArray) -> tuple[FloatArray, FloatArray]:
    fits = fit_weibull_groups(group, time, failed)
    _ = fits.covariance
    return fits.shape, fits.scale


def bare(time: FloatArray, failed: BoolArray) -> tuple[float, float]:
    """Newton's method on the profile equation, with no checks, bracket or covariance."""
    longest = time.max()
    x = np.log(time / longest)
    target, shape = x[failed].mean(), 1.0
    for _ in range(100):
        power = np.exp(shape * x)
        total, weighted = power.sum(), power * x
        mean = weighted.sum() / total
        step = (1 / shape + target - mean) / (1 / shape**2 + (weighted * x).sum() / total - mean**2)
        shape += step
        if abs(step) < 1e-9 * shape:
            break
    return shape, longest * (total / failed.sum()) ** (1 / shape)


def bare_in_groups(group: FloatArray, time: FloatArray, failed: BoolArray) -> tuple[FloatArray, FloatArray]:
    """`bare` with segment sums, for rows that are sorted by group."""
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    sizes = np.diff(starts, append=len(group))
    longest, failures = np.maximum.reduceat(time, starts), np.add.reduceat(failed, starts, dtype=np.float64)
    x = np.log(time / np.repeat(longest, sizes))
    target, shape = np.add.reduceat(x * failed, starts) / failures, np.ones(len(starts))
    for _ in range(100):
        power = np.exp(np.repeat(shape, sizes) * x)
        total, weighted = np.add.reduceat(power, starts), power * x
        mean = np.add.reduceat(weighted, starts) / total
        step = (1 / shape + target - mean) / (1 / shape**2 + np.add.reduceat(weighted * x, starts) / total - mean**2)
        shape += step
        if np.all(np.abs(step) < 1e-9 * shape):
            break
    return shape, longest * (total / failures) ** (1 / shape)


def with_scipy(time: FloatArray, failed: BoolArray) -> tuple[float, float]:
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(time, ~failed), floc=0)
    return shape, scale


def with_scipy_in_groups(time: FloatArray, failed: BoolArray) -> tuple[FloatArray, FloatArray]:
    groups = zip(time.reshape(-1, GROUP_SIZE)[:SCIPY_GROUPS], failed.reshape(-1, GROUP_SIZE), strict=False)
    shapes, scales = np.array([with_scipy(*lives) for lives in groups]).T
    return shapes, scales


def best_seconds(solvers: list[Solver], rounds: int) -> FloatArray:
    """Each solver's best time. They take turns, so that other work on the machine slows them alike."""
    calls = [max(1, int(ROUND_SECONDS / timeit.timeit(solver, number=1))) for solver in solvers]
    times = [
        [timeit.timeit(solver, number=number) / number for solver, number in zip(solvers, calls, strict=True)]
        for _ in range(rounds)
    ]
    return np.min(times, axis=0)


def compare(name: str, our_solver: Solver, bare_solver: Solver, scipy_solver: Solver, scipy_share: float = 1.0) -> None:
    expected = np.reshape(our_solver(), (2, -1))
    for solver, tolerance in ((bare_solver, 1e-7), (scipy_solver, 1e-3)):
        found = np.reshape(solver(), (2, -1))
        np.testing.assert_allclose(found, expected[:, : found.shape[1]], rtol=tolerance, err_msg=name)
    our_time, bare_time = best_seconds([our_solver, bare_solver], ROUNDS)
    scipy_time = best_seconds([scipy_solver], rounds=1)[0] / scipy_share
    print(
        f"{name:<22}{our_time * 1e3:>10.3f}{bare_time * 1e3:>10.3f}{scipy_time * 1e3:>12,.0f}"
        f"{our_time / bare_time:>13.2f}{scipy_time / our_time:>14,.0f}"
    )


def main() -> None:
    print(f"Weibull fit, {CENSORED:.0%} censored. Ours includes its input checks and the covariance.")
    print(f"{'':<22}{'ours, ms':>10}{'bare, ms':>10}{'scipy, ms':>12}{'ours / bare':>13}{'scipy / ours':>14}")
    for size in (30, 100_000):
        lives = draw_lives(size)
        compare(f"{size:,} lives", partial(ours, *lives), partial(bare, *lives), partial(with_scipy, *lives))
    lives, group = draw_lives(GROUPS * GROUP_SIZE), np.repeat(np.arange(GROUPS, dtype=np.float64), GROUP_SIZE)
    compare(
        f"{GROUPS:,} groups of {GROUP_SIZE}",
        partial(ours_in_groups, group, *lives),
        partial(bare_in_groups, group, *lives),
        partial(with_scipy_in_groups, *lives),
        scipy_share=SCIPY_GROUPS / GROUPS,
    )
    print(f"All three agree. scipy's time for the groups is scaled up from the first {SCIPY_GROUPS}.")


if __name__ == "__main__":
    main()
