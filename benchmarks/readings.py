"""Ingesting and charting readings, beside the database's own bulk load: `python -m benchmarks.readings`."""

import json
import time
from datetime import UTC, datetime, timedelta

from benchmarks.plant import set_up

BATCH, CHARTED = 10_000, 1_000_000
START = datetime(2020, 1, 1, tzinfo=UTC)


def main() -> None:
    from django.db import connection, transaction
    from django.test import Client

    from benchmarks.plant import add_administrator, add_machine
    from equipment.condition.charting import readings_chart
    from equipment.models import MeasurementPoint, Reading
    from equipment.services.readings import points

    machine, client = add_machine("M"), Client(headers=add_administrator())
    point = points.save(MeasurementPoint(code="P", name="P", equipment=machine, alarm_high=9), by=None)

    def rows(turn: int) -> list[tuple[datetime, float]]:
        return [(START + timedelta(minutes=turn * BATCH + n), n % 7 + 0.5) for n in range(BATCH)]

    fields = [field for field in Reading._meta.fields if not field.primary_key]
    columns, places = ", ".join(field.column for field in fields), ", ".join(["%s"] * len(fields))

    def bare(turn: int) -> float:
        """The values are made ready before the clock starts."""
        given = (Reading(point_id=point.pk, read_at=at, value=value) for at, value in rows(turn))
        values = [[field.get_db_prep_save(field.pre_save(row, True), connection) for field in fields] for row in given]
        began = time.perf_counter()
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.executemany(f"INSERT INTO {Reading._meta.db_table} ({columns}) VALUES ({places})", values)
        return time.perf_counter() - began

    def request(turn: int) -> float:
        body = json.dumps([{"point": "P", "read_at": at.isoformat(), "value": value} for at, value in rows(turn)])
        began = time.perf_counter()
        assert client.post("/api/v1/readings/", body, "application/json").json()["created"] == BATCH
        return time.perf_counter() - began

    ours, theirs = (min(times) for times in zip(*((request(2 * n), bare(2 * n + 1)) for n in range(5)), strict=True))
    print(f"{BATCH:,} readings in one request: {ours:.2f} s, {ours / theirs:.2f} times the database's bulk load")
    for turn in range(10, CHARTED // BATCH):
        bare(turn)
    began = time.perf_counter()
    readings_chart(point)
    print(f"A chart of {CHARTED:,} readings: {time.perf_counter() - began:.2f} s")


if __name__ == "__main__":
    set_up()
    main()
