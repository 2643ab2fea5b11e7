"""Time the Weibull fit against a bare numpy solver and five libraries, whose Python is the one argument."""

import json
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from reliability.engine import fit_weibull, fit_weibull_groups
from reliability.engine.checks import BoolArray, FloatArray

SHAPE, SCALE, CENSORED = 2.0, 1_000.0, 0.3
GROUPS, GROUP_SIZE = 10_000, 30
# The libraries fit one group at a time, so they are timed on a few and scaled up.
LOOPED = 20
AGREEMENT = 0.002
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


def with_libraries(time: FloatArray, failed: BoolArray) -> dict[str, Any]:
    """For each library, its estimates and its seconds for one sample. Each row is a sample."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder) / "lives.npz", time=time, failed=failed)
        # Isolated, so that `reliability` cannot be this checkout's.
        command = [sys.argv[1], "-I", str(Path(__file__).with_name("peers.py")), str(path)]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1])


def best_seconds(solvers: list[Solver], rounds: int) -> FloatArray:
    """Each solver's best time. They take turns, so that other work on the machine slows them alike."""
    calls = [max(1, int(ROUND_SECONDS / timeit.timeit(solver, number=1))) for solver in solvers]
    times = [
        [timeit.timeit(solver, number=number) / number for solver, number in zip(solvers, calls, strict=True)]
        for _ in range(rounds)
    ]
    return np.min(times, axis=0)


def compare(name: str, our_solver: Solver, bare_solver: Solver, libraries: dict[str, Any], samples: int = 1) -> None:
    expected = np.reshape(our_solver(), (2, -1))
    np.testing.assert_allclose(np.reshape(bare_solver(), (2, -1)), expected, rtol=1e-7, err_msg=name)
    our_time, bare_time = best_seconds([our_solver, bare_solver], ROUNDS)
    print(f"\n{name}: ours {our_time * 1e3:.3f} ms, {our_time / bare_time:.2f} times the bare solver")
    for library, found in sorted(libraries.items(), key=lambda pair: pair[1]["seconds"]):
        estimates, seconds = np.array(found["estimates"]).T, found["seconds"] * samples
        np.testing.assert_allclose(estimates, expected[:, : estimates.shape[1]], rtol=AGREEMENT, err_msg=library)
        print(f"  {library:<20}{seconds * 1e3:>12,.1f} ms{seconds / our_time:>10,.0f} times ours")


def main() -> None:
    print(f"Weibull fit, {CENSORED:.0%} censored. Ours includes its input checks and the covariance.")
    for size in (30, 100_000):
        time, failed = draw_lives(size)
        libraries = with_libraries(time[None], failed[None])
        compare(f"{size:,} lives", partial(ours, time, failed), partial(bare, time, failed), libraries)
    lives, group = draw_lives(GROUPS * GROUP_SIZE), np.repeat(np.arange(GROUPS, dtype=np.float64), GROUP_SIZE)
    libraries = with_libraries(lives[0].reshape(GROUPS, -1)[:LOOPED], lives[1].reshape(GROUPS, -1)[:LOOPED])
    solvers = partial(ours_in_groups, group, *lives), partial(bare_in_groups, group, *lives)
    compare(f"{GROUPS:,} groups of {GROUP_SIZE}", *solvers, libraries, GROUPS)
    print(
        f"\nAll agree within {AGREEMENT:.1%}. The libraries' time for the groups is scaled up from the first {LOOPED}."
    )


if __name__ == "__main__":
    main()
