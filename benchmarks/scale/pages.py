"""Each page on a plant and on one ten times its size."""

import re
import time
from collections import Counter
from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from benchmarks.scale.sites import Site, p95

REPEATS, WORST_SHOWN = 7, 25


class Timing(NamedTuple):
    ratio: float
    small_p95: float
    large_p95: float
    user: str
    path: str


def compare(small: Site, large: Site) -> None:
    for site in (small, large):
        site.warm_up(site.facts["pages"])
    on_small, on_large = (_by_pattern(site.facts["pages"]) for site in (small, large))
    if unmatched := on_small.keys() ^ on_large.keys():
        print(f"Only one plant has {sorted(unmatched)}")
    timings = [_timed(small, large, key[0], path, on_large[key]) for key, path in on_small.items() if key in on_large]
    _summarise("pages", [timing for timing in timings if not timing.path.startswith("/api/")])
    _summarise("API lists", [timing for timing in timings if timing.path.startswith("/api/")])
    print("Reports on the whole ledger:")
    _show(_timed(small, large, "admin", path, path) for path in small.facts["reports"])


def _by_pattern(pages: list[list[str]]) -> dict[tuple[str, str, int], str]:
    """By user, address without its numbers, and place among those alike. A page's ids differ between the plants."""
    found, seen = {}, Counter[tuple[str, str]]()
    for user, path in pages:
        seen[alike := (user, re.sub(r"\d+", "N", path))] += 1
        found[*alike, seen[alike]] = path
    return found


def _summarise(what: str, timings: list[Timing]) -> None:
    ratios, times = np.array([(timing.ratio, timing.large_p95) for timing in timings]).T
    print(
        f"{len(timings)} {what}: {np.sum(ratios > 2)} take over twice as long on the large plant, "
        f"{np.sum(times > 200)} over 200 ms (p95). The median: {np.median(ratios):.2f} times, {np.median(times):.0f} ms"
    )
    _show({each for key in ("ratio", "large_p95") for each in sorted(timings, key=attrgetter(key))[-WORST_SHOWN:]})


def _timed(small: Site, large: Site, user: str, path: str, twin: str) -> Timing:
    """Time a page on both plants, alternating so that both meet the same load on the machine."""
    on_small, on_large = np.array([[_opened(small, user, path), _opened(large, user, twin)] for _ in range(REPEATS)]).T
    return Timing(np.median(on_large) / np.median(on_small), p95(on_small), p95(on_large), user, twin)


def _opened(site: Site, user: str, path: str) -> float:
    began = time.perf_counter()
    assert (status := site.page(user, path).status) in (200, 302), (path, status)
    return time.perf_counter() - began


def _show(timings: Iterable[Timing]) -> None:
    for timing in sorted(timings, reverse=True):
        print("{:5.1f} times, p95 {:5.0f} ms and {:5.0f} ms, {} {}".format(*timing))
