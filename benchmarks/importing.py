"""`cmms import failures`, beside the database's bulk load and a release: `python -m benchmarks.importing [REVISION]`.

Each version runs the whole command on the same simulated file, with this interpreter and a new SQLite database.
Meanwhile a second connection keeps asking for the write lock, as staff would.
"""

import argparse
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

MACHINES, TYPES = 200, 10
START = datetime(2010, 1, 1, tzinfo=UTC)
CHECKOUT = Path(__file__).resolve().parent.parent
# The folder that it runs in comes first on Python's path, and so decides which release this is.
COMMAND = [sys.executable, "-c", "from cmms.cli import main; main()", "import"]
SECONDS_BETWEEN_WRITES = 0.05
TABLES = ("equipment_failure", "equipment_historicalfailure")


class Measured(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float
    longest_wait: float
    bulk_load_seconds: float


def _failures(size: int) -> Iterator[str]:
    yield "equipment,occurred_at,restored_at,description,cost"
    draw = random.Random(1)
    for _ in range(size):
        at = START + timedelta(minutes=draw.randrange(7_000_000))
        back, cost = at + timedelta(minutes=draw.randrange(600)), Decimal(draw.randrange(10**6)) / 100
        machine, text = draw.randrange(MACHINES), f"Simulated failure {draw.randrange(10**6)}"
        yield f"M-{machine},{at:%d.%m.%Y %H:%M},{back:%d.%m.%Y %H:%M},{text},{cost}"


def _keep_writing(database: Path, done: threading.Event, waits: list[float]) -> None:
    with closing(sqlite3.connect(database, timeout=3600, isolation_level=None)) as staff:
        while not done.wait(SECONDS_BETWEEN_WRITES):
            began = time.perf_counter()
            staff.execute("BEGIN IMMEDIATE")
            staff.execute("COMMIT")
            waits.append(time.perf_counter() - began)


def _bulk_load_seconds(database: sqlite3.Connection) -> float:
    """SQLite's own time to load the stored failures and their history again, into the same tables and indexes."""
    stored = {table: database.execute(f"SELECT * FROM {table}").fetchall() for table in TABLES}
    with database:
        for table in TABLES:
            database.execute(f"DELETE FROM {table}")
    began = time.perf_counter()
    with database:
        for table, rows in stored.items():
            database.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)
    return time.perf_counter() - began


def measure(source: Path, size: int) -> Measured:
    with tempfile.TemporaryDirectory(prefix="cmms-bench-") as name:
        folder = Path(name)
        machines, failures, database = folder / "machines.csv", folder / "failures.csv", folder / "cmms.sqlite3"
        machines.write_text("\n".join(["code,equipment_type", *(f"M-{n},T-{n % TYPES}" for n in range(MACHINES))]))
        with failures.open("w") as file:
            file.writelines(f"{line}\n" for line in _failures(size))
        environment = os.environ | {"CMMS_DATA_DIR": name, "DATABASE_URL": "", "REDIS_URL": "", "PYTHONPATH": ""}
        setting_up = [*COMMAND, "equipment", str(machines), "--create-missing"]
        subprocess.run(setting_up, cwd=source, env=environment, stdout=subprocess.DEVNULL, check=True)

        done, waits = threading.Event(), [0.0]
        staff = threading.Thread(target=_keep_writing, args=(database, done, waits))
        staff.start()
        began, importing = time.perf_counter(), [*COMMAND, "failures", str(failures)]
        with subprocess.Popen(importing, cwd=source, env=environment, stdout=subprocess.DEVNULL) as process:
            _pid, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        done.set()
        staff.join()

        with closing(sqlite3.connect(database)) as stored:
            counts = [stored.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in TABLES]
            if status or counts != [size, size]:
                sys.exit(f"The import from {source} failed: it stored {counts[0]:,} of {size:,} failures.")
            bulk_load = _bulk_load_seconds(stored)
    return Measured(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, max(waits), bulk_load)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision", nargs="?", help="the git revision to compare with")
    parser.add_argument("--rows", type=int, nargs="+", default=[10_000, 100_000])
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="cmms-release-") as earlier:
        sources = {"this checkout": CHECKOUT}
        if given.revision:
            archive = subprocess.run(["git", "archive", given.revision], cwd=CHECKOUT, stdout=subprocess.PIPE)
            if archive.returncode:
                sys.exit(f"Git cannot unpack {given.revision}.")
            subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
            sources[given.revision] = Path(earlier)
        for size in given.rows:
            results = {name: measure(source, size) for name, source in sources.items()}
            for name, result in results.items():
                print(
                    f"{size:,} failures, {name}: {result.seconds:.1f} s ({result.processor_seconds:.1f} s of processor "
                    f"time), {result.megabytes:.0f} MB, other writers wait at most {result.longest_wait:.1f} s, "
                    f"{result.seconds / result.bulk_load_seconds:.1f} times the {result.bulk_load_seconds:.2f} s of "
                    "SQLite's bulk load"
                )
            if given.revision:
                ours, theirs = results.values()
                print(
                    f"  {theirs.seconds / ours.seconds:.1f} times as fast "
                    f"({theirs.processor_seconds / ours.processor_seconds:.1f} by processor time), "
                    f"in {ours.megabytes / theirs.megabytes:.0%} of the memory"
                )


if __name__ == "__main__":
    main()
