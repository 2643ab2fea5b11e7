"""Fifty users at once, who read pages and record failures and orders."""

import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from typing import Any

from benchmarks.scale.sites import Site, p95

USERS, SECONDS = 50, 120
# Users who pause for 2 s ask for 25 requests a second at most, and for 1 s, 50.
PAUSES = (2, 1)


def compare(released: Site, upgraded: Site) -> None:
    """Both versions get the release's pages, and the same draws of them."""
    for site in (released, upgraded):
        site.warm_up(_html_pages(released.facts))
    for pause in PAUSES:
        before, after = (_served(site, released.facts, pause) for site in (released, upgraded))
        print(f"  {after / before:.2f} times as many")


def _html_pages(facts: dict[str, Any]) -> list[list[str]]:
    return [page for page in facts["pages"] if "/api/" not in page[1]]


def _served(site: Site, facts: dict[str, Any], pause: float) -> float:
    """Print what the users got, and return their requests a second."""

    def work(seed: int) -> list[tuple[int, float]]:
        draw, seen, until = random.Random(seed), [], time.monotonic() + SECONDS
        while (at := time.monotonic() + pause * draw.expovariate(1)) < until:
            time.sleep(max(0, at - time.monotonic()))
            (pk, code), share, began = draw.choice(facts["machines"]), draw.random(), time.perf_counter()
            if share < 0.1:
                answer = site.api("failures/", {"equipment": code, "occurred_at": datetime.now(UTC).isoformat()})
            elif share < 0.2:
                answer = site.api("work-orders/", {"equipment": code, "title": "Simulated request"})
            else:
                answer = site.page(*(("technician", f"/equipment/{pk}/") if share < 0.4 else draw.choice(pages)))
            seen.append((answer.status, time.perf_counter() - began))
        return seen

    pages = _html_pages(facts)
    with site.worker(2), ThreadPoolExecutor(USERS) as users:
        began = time.monotonic()
        statuses, times = zip(*(answer for answers in users.map(work, range(USERS)) for answer in answers), strict=True)
        rate = len(times) / max(SECONDS, time.monotonic() - began)
        behind = site.stale_marks()
        site.settle()
    print(
        f"{USERS} users who pause for {pause} s, {site.version.name}: {rate:.1f} requests a second, "
        f"{p95(times):.0f} ms (p95), statuses {dict(Counter(statuses))}, {behind} stale marks left"
    )
    return rate
