"""The worker: a full recompute, and the wait from a new failure to its results."""

import random
import re
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.scale.sites import Site, p95

FAILURES = 30


def recompute(released: Site, upgraded: Site) -> None:
    print(f"Reading the rows: {float(released.inside('read-rows')):.1f} s")
    for processes in (1, 2):
        before, _advising = _recompute(released, processes)
        # As after the first import: no stored advice can be used again.
        upgraded.query("UPDATE reliability_advice SET inputs = NULL")
        for what in ("all advice computed", "records unchanged"):
            after, advising = _recompute(upgraded, processes)
            [populations] = next(upgraded.query("SELECT count(*) FROM reliability_advice WHERE kind = 'interval'"))
            print(
                f"  With {what}: {before / after:.2f} times as fast, {before / (after - advising / processes):.2f} "
                f"without the advice, which takes {1000 * advising / populations:.1f} ms for each of {populations:,}"
            )


def _recompute(site: Site, processes: int) -> tuple[float, float]:
    """The seconds that it takes, and those that the worker's log puts down to advice."""
    site.tidy()
    site.run("cmms", "recompute")
    marks = site.stale_marks()
    with tempfile.NamedTemporaryFile("r") as log:
        with site.worker(processes, "--loglevel", "info", "--logfile", log.name) as worker:
            while not next(site.query("SELECT count(claim) FROM reliability_stalemark"))[0]:
                time.sleep(0.05)
            began = time.perf_counter()
            site.settle()
            took, megabytes = time.perf_counter() - began, _peak_megabytes(worker.pid)
        advising = sum(map(float, re.findall(r"([\d.]+) s of it on advice", log.read())))
    print(f"{marks:,} subjects, {processes} worker process(es), {site.version.name}: {took:.0f} s, {megabytes:.0f} MB")
    return took, advising


def _peak_megabytes(pid: int) -> float:
    """Peak memory of the largest of a worker's processes, as Linux reports it."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    statuses = (Path(f"/proc/{child}/status").read_text() for child in children)
    return max(int(status.split("VmHWM:")[1].split()[0]) for status in statuses) / 1024


def fresh(released: Site, upgraded: Site) -> None:
    machines = random.Random(0).sample(released.facts["machines"], 2 * FAILURES)
    for site in (released, upgraded):
        with site.worker(1):
            site.settle()
            site.tidy()
            _print_waits(site, "", [_waits(site, *machine) for machine in machines[:FAILURES]])
            waits = []
            for machine in machines[FAILURES:]:
                if not site.stale_marks():
                    site.run("cmms", "recompute")
                waits.append(_waits(site, *machine))
            _print_waits(site, " during a full recompute on the only worker process", waits)
            site.settle()


def _waits(site: Site, pk: int, code: str) -> list[float]:
    """Record a failure. The seconds until the API shows its machine's new figures, and then its type's advice."""
    of_type = f"equipment_type={site.api(f'equipment/{pk}/').json()['equipment_type']}"
    began, sent, waits = time.perf_counter(), datetime.now(UTC), []
    assert site.api("failures/", {"equipment": code, "occurred_at": sent.isoformat()}).status == 201
    for path in (f"assessments/?scope=equipment&equipment={code}", f"advice/?kind=interval&{of_type}"):
        while not all(
            datetime.fromisoformat(shown["computed_at"]) > sent and not shown["stale"]
            for shown in site.api(path).json()["results"]
        ):
            time.sleep(0.05)
        waits.append(time.perf_counter() - began)
    return waits


def _print_waits(site: Site, when: str, waits: list[list[float]]) -> None:
    figures, advice = map(p95, zip(*waits, strict=True))
    print(f"A new failure{when}, {site.version.name}: figures in {figures:.0f} ms, advice in {advice:.0f} ms (p95)")
