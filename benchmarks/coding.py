"""The coding page on 40,000 failures with simulated texts: `python -m benchmarks.coding`."""

import re
import statistics
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from html import unescape
from random import Random
from typing import Any

from benchmarks.plant import set_up

ROWS, CODED, ANSWERS, REMARKS = 40_000, 2000, 20, 3000
START = datetime(2015, 1, 1, tzinfo=UTC)


def add_failures() -> Any:
    """Each text ends in two of many made-up words, so that nearly all differ. People have coded the first ones."""
    from benchmarks.plant import add_machine
    from cmms.core.batches import in_batches
    from cmms.demo.catalogue.texts import ITEMS, MENDED, REPLACED, SIDES, simulated_text
    from equipment.models import Component, Failure
    from equipment.services import components, failures, list_components

    random, machine = Random(1), add_machine("M")
    remarks = ["".join(random.choices("abcdeilmnoprstu", k=6)) for _ in range(REMARKS)]
    named = {
        item: Component(code=item.spellings[0], name=item.spellings[0], separates_positions=True) for item in ITEMS
    }
    components.save_all(list(named.values()), by=None)
    list_components(machine.equipment_type, named.values(), by=None)

    def failure(row: int) -> Failure:
        item = random.choice(ITEMS)
        text = simulated_text(random, item, random.choice(SIDES) if item.has_sides else (), REPLACED + MENDED)
        text = " ".join([text, *random.choices(remarks, k=2)])
        at, component = START + timedelta(hours=row), named[item] if row < CODED else None
        return Failure(equipment=machine, occurred_at=at, description=text, cost=item.cost, component=component)

    for batch in in_batches(map(failure, range(ROWS)), 5000):
        failures.save_all(batch, by=None)
    return machine.equipment_type


def timed(request: Callable[..., Any], *arguments: Any) -> tuple[str, float, float]:
    """The page, and the seconds that it took by the clock and of this process's processor time."""
    began, used = time.perf_counter(), time.process_time()
    response = request(*arguments)
    assert response.status_code == 200
    assert b'role="alert">' not in response.content
    return response.content.decode(), time.perf_counter() - began, time.process_time() - used


def fields(page: str, name: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for field, value in re.findall(rf'name="({name})" value="([^"]*)"', page):
        found.setdefault(unescape(field), []).append(unescape(value))
    return found


def main() -> None:
    from django.test import Client

    from benchmarks.plant import add_administrator
    from cmms.celery import app
    from cmms.core.models import User

    # As under a server, the figures are the worker's job: its messages wait in memory, and no request computes them.
    app.conf.update(CELERY_TASK_ALWAYS_EAGER=False)
    url, client = f"/equipment-types/{add_failures().pk}/coding/", Client(headers=add_administrator())
    client.force_login(User.objects.get(), backend="django.contrib.auth.backends.ModelBackend")

    def once(label: str, request: Callable[..., Any], *arguments: Any) -> str:
        page, seconds, used = timed(request, *arguments)
        print(f"{label}: {seconds:.2f} s ({used:.2f} s of processor time)")
        return page

    once(f"The first list from {ROWS:,} texts, cold", client.get, f"{url}?show=components")
    page = once("The first group", client.get, url)
    answers = []
    for _ in range(ANSWERS):
        guess = fields(page, "component").get("component", ["Other"])[0]
        page, *times = timed(client.post, url, {"component": guess, **fields(page, r"line|records-\d+")})
        answers.append(times)
    for label, seconds in zip(("clock", "processor"), zip(*answers, strict=True), strict=True):
        print(f"An answer, by the {label}: median {statistics.median(seconds):.2f} s, most {max(seconds):.2f} s")
    once("Undoing a group", client.post, url, {"undo": fields(page, "undo")["undo"][0]})
    page = once("Listing the sure ones", client.get, f"{url}?show=sure")
    page = once("Applying them", client.post, url, {"apply": "", **fields(page, "key")})
    print(*re.findall(r"Records coded by the model: \d+", page))


if __name__ == "__main__":
    set_up()
    main()
