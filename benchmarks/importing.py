"""Importing failures, against a bare bulk insert of the same rows: `python -m benchmarks.importing`."""

import random
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from benchmarks.plant import set_up

SIZES, MACHINES = (10_000, 100_000), 200
START = datetime(2010, 1, 1, tzinfo=UTC)


def _rows(size: int) -> Iterator[tuple[int, datetime, datetime, str, Decimal]]:
    draw = random.Random(1)
    for _ in range(size):
        at = START + timedelta(minutes=draw.randrange(7_000_000))
        back, cost = at + timedelta(minutes=draw.randrange(600)), Decimal(draw.randrange(10**6)) / 100
        yield draw.randrange(MACHINES), at, back, f"Simulated failure {draw.randrange(10**6)}", cost


def measure(size: int) -> None:
    from django.db import connection, transaction

    from benchmarks.plant import add_machine
    from cmms.core import registry
    from cmms.tabular.importing.importer import Importer
    from cmms.tabular.importing.job import ImportOptions
    from equipment.models import Failure

    machines = [add_machine(f"M-{number}") for number in range(MACHINES)]
    lines = (
        f"M-{m},{at:%d.%m.%Y %H:%M},{back:%d.%m.%Y %H:%M},{text},{cost}" for m, at, back, text, cost in _rows(size)
    )
    content = "\n".join(["equipment,occurred_at,restored_at,description,cost", *lines]).encode()

    began = time.perf_counter()
    assert Importer(registry.kinds["failures"], content, ImportOptions()).run().created == size
    ours, megabytes = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    rows = list(_rows(size))
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {Failure._meta.db_table}")
        began = time.perf_counter()
        Failure.objects.bulk_create(
            Failure(equipment_id=machines[m].pk, occurred_at=at, restored_at=back, description=text, cost=cost)
            for m, at, back, text, cost in rows
        )
        bare = time.perf_counter() - began
    print(f"{size:,} failures, with their figures: {ours:.1f} s, {ours / bare:.1f} times bare, {megabytes:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        set_up()
        measure(int(sys.argv[1]))
    else:
        # A process for each size, so that each has its own peak of memory.
        for rows_wanted in SIZES:
            subprocess.run([sys.executable, "-m", __spec__.name, str(rows_wanted)], check=True)
