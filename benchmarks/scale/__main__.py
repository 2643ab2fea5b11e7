"""A plant beside one ten times its size: `python -m benchmarks.scale [recompute] [pages] [fresh] [crowd]`."""

import random
import sys
import time
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.scale.sites import Site

REPEATS, WORST_SHOWN = 12, 12
USERS, CROWD_SECONDS, THINKING_SECONDS = 50, 120, 2
# The ratio of the medians, each plant's p95, the user and the address.
Timing = tuple[float, float, float, str, str]


def p95(seconds: Any) -> float:
    return 1000 * float(np.percentile(seconds, 95))


def pages(small: Site, large: Site) -> None:
    with small.worker(1), large.worker(1):
        for site in (small, large):
            site.inside("sweep")
            site.settle()
            for user, path in site.facts["pages"]:
                site.page(user, path)
    rows, longer = [], []
    for (user, path), (_user, twin) in zip(small.facts["pages"], large.facts["pages"], strict=True):
        # A page of the API has 100 rows, and of some kinds the small plant has fewer. Like is compared with like.
        if path.startswith("/api/") and (shown := _length(small, user, path)) < _length(large, user, twin):
            longer.append(_compared(small, large, user, path, twin))
            twin += f"?page_size={shown}"
        rows.append(_compared(small, large, user, path, twin))
    over_time, over_ratio = sum(row[2] > 200 for row in rows), sum(row[0] > 2 for row in rows)
    print(f"{len(rows)} pages: {over_ratio} take over twice as long on the large plant, {over_time} over 200 ms (p95)")
    print(f"The median page: {np.median([r[0] for r in rows]):.2f} times, {np.median([r[2] for r in rows]):.0f} ms")
    _show({row for column in (0, 2) for row in sorted(rows, key=itemgetter(column))[-WORST_SHOWN:]})
    print(f"The {len(longer)} API lists that only the large plant fills, at their full length:")
    _show(longer)
    print("Reports on the whole ledger:")
    _show([_compared(small, large, "admin", path, path) for path in small.facts["reports"]])


def _length(site: Site, user: str, path: str) -> int:
    return len(site.page(user, path).json()["results"])


def _compared(small: Site, large: Site, user: str, path: str, twin: str) -> Timing:
    """Time a page on both plants, alternating so that both meet the same load on the machine."""
    times = np.array([[_opened(small, user, path), _opened(large, user, twin)] for _ in range(REPEATS)])
    return np.median(times[:, 1]) / np.median(times[:, 0]), p95(times[:, 0]), p95(times[:, 1]), user, twin


def _show(rows: Iterable[Timing]) -> None:
    for row in sorted(rows, reverse=True):
        print("{:5.1f} times, p95 {:5.0f} ms and {:5.0f} ms, {} {}".format(*row))


def _opened(site: Site, user: str, path: str) -> float:
    began = time.perf_counter()
    assert (status := site.page(user, path).status) in (200, 302), (path, status)
    return time.perf_counter() - began


def recompute(_small: Site, site: Site) -> None:
    reading = float(site.inside("read-rows"))
    for processes in (1, 2):
        site.run("cmms", "recompute")
        marks = site.stale_marks()
        with site.worker(processes) as worker:
            while not next(site.database.execute("SELECT count(claim) FROM reliability_stalemark"))[0]:
                time.sleep(0.05)
            began = time.perf_counter()
            site.settle()
            took, megabytes = time.perf_counter() - began, _peak_megabytes(worker.pid)
        print(
            f"{marks:,} subjects, {processes} worker process(es): {took:.0f} s, {took / reading:.1f} times the "
            f"{reading:.1f} s of reading the rows, {megabytes:.0f} MB"
        )


def _peak_megabytes(pid: int) -> float:
    """Peak memory of the largest of a worker's processes, as Linux reports it."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    statuses = (Path(f"/proc/{child}/status").read_text() for child in children)
    return max(int(status.split("VmHWM:")[1].split()[0]) for status in statuses) / 1024


def fresh(_small: Site, site: Site) -> None:
    with site.worker(1):
        site.settle()
        print(f"A new failure shows after {p95(_delays(site)):.0f} ms (p95)")
        site.run("cmms", "recompute")
        delays = _delays(site)
        assert site.stale_marks(), "The recompute ended too early to be measured against."
        print(f"During a full recompute on the only worker process: {p95(delays):.0f} ms (p95)")
        site.settle()


def _delays(site: Site) -> list[float]:
    delays = []
    for _pk, code in random.sample(site.facts["machines"], 30):
        began, sent = time.perf_counter(), datetime.now(UTC)
        _report(site, code)
        while True:
            [shown] = site.api(f"assessments/?scope=equipment&equipment={code}").json()["results"]
            if datetime.fromisoformat(shown["computed_at"]) > sent and not shown["stale"]:
                break
            time.sleep(0.05)
        delays.append(time.perf_counter() - began)
    return delays


def _report(site: Site, code: str) -> Any:
    return site.api("failures/", {"equipment": code, "occurred_at": datetime.now(UTC).isoformat()})


def crowd(_small: Site, site: Site) -> None:
    def work(seed: int) -> list[tuple[int, float]]:
        draw, seen, until = random.Random(seed), [], time.monotonic() + CROWD_SECONDS
        while time.monotonic() < until:
            time.sleep(draw.expovariate(1 / THINKING_SECONDS))
            (pk, code), share, began = draw.choice(site.facts["machines"]), draw.random(), time.perf_counter()
            if share < 0.1:
                answer = _report(site, code)
            elif share < 0.2:
                answer = site.api("work-orders/", {"equipment": code, "title": "Simulated request"})
            else:
                answer = site.page(*(("technician", f"/equipment/{pk}/") if share < 0.4 else draw.choice(opened)))
            seen.append((answer.status, time.perf_counter() - began))
        return seen

    opened = [page for page in site.facts["pages"] if "/api/" not in page[1]]
    with site.worker(2), ThreadPoolExecutor(USERS) as users:
        statuses, times = zip(*(answer for answers in users.map(work, range(USERS)) for answer in answers), strict=True)
        site.settle()
    print(f"{USERS} users for {CROWD_SECONDS} s: statuses {dict(Counter(statuses))}, {p95(times):.0f} ms (p95)")


if __name__ == "__main__":
    steps = {step.__name__: step for step in (recompute, pages, fresh, crowd)}
    with Site(1000) as smaller, Site(10_000) as larger:
        for plant in (smaller, larger):
            if plant.is_new:
                plant.run("cmms", "recompute")
                with plant.worker(2):
                    plant.settle()
                plant.database.execute("VACUUM ANALYZE")
            plant.serve()
        for name in sys.argv[1:] or steps:
            steps[name](smaller, larger)
