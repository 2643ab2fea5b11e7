"""The hour that the clocks repeat is two hours, however a time arrives."""

import io
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pytest

from cmms.core import display, registry
from cmms.core.logged_times import Logged, at_second_pass
from cmms.tabular.exporting import export_all
from cmms.tabular.importing.importer import Importer
from cmms.tabular.importing.job import ImportOptions, ImportRefused
from cmms.tabular.writing import csv_chunks, write_xlsx
from equipment import services
from equipment.models import Failure, MeasurementPoint, Meter, MeterReading, Reading
from reliability.assessments.months import length_of, month_of
from tests import plant, workshop


class Night(NamedTuple):
    zone: str
    # When the clocks go back, and by how many minutes.
    change: datetime
    shift: int

    def at(self, minutes):
        return self.change + timedelta(minutes=minutes)

    def shown(self, minutes):
        return f"{self.at(minutes).astimezone(ZoneInfo(self.zone)):%Y-%m-%dT%H:%M}"


BUCHAREST = Night("Europe/Bucharest", datetime(2020, 10, 25, 1, tzinfo=UTC), 60)
LORD_HOWE = Night("Australia/Lord_Howe", datetime(2021, 4, 3, 15, tzinfo=UTC), 30)


@pytest.fixture(params=[BUCHAREST, LORD_HOWE], ids=lambda night: night.zone)
def night(request, settings):
    settings.TIME_ZONE = request.param.zone
    return request.param


@pytest.fixture
def pump(db):
    return plant.add_machine("P-1")


@pytest.fixture
def points(pump):
    made = [MeasurementPoint(code=code, name=code, equipment=pump, unit="C") for code in "AB"]
    registry.kind_of(MeasurementPoint).service.save_all(made, by=None)
    return made


def load(model, content):
    return Importer(
        registry.kind_of(model), content if isinstance(content, bytes) else content.encode(), ImportOptions()
    ).run()


def stops():
    return list(Failure.objects.values_list("occurred_at", "restored_at"))


def logged(records):
    return list(records.order_by("read_at").values_list("read_at", "value"))


@pytest.mark.parametrize("has_offset", [True, False])
def test_the_api_takes_a_stop_across_the_change(api, pump, night, has_offset):
    start, end = (night.at(m).isoformat() if has_offset else night.shown(m) for m in (-10, 5))

    api.post("/api/v1/failures/", {"equipment": "P-1", "occurred_at": start, "restored_at": end}, format="json")

    assert stops() == [(night.at(-10), night.at(5))]


def test_a_program_may_give_local_times(pump, night):
    start, end = (night.at(minutes).astimezone(ZoneInfo(night.zone)) for minutes in (-10, 5))

    failure = services.failures.save(Failure(equipment=pump, occurred_at=start, restored_at=end), by=None)

    assert failure.restored_at - failure.occurred_at == timedelta(minutes=15)


def test_a_form_finds_the_pass_keeps_it_and_lets_it_be_changed(pages, pump, night):
    typed = {"equipment": "P-1", "occurred_at": night.shown(-10), "restored_at": night.shown(5)}
    pages.post("/failures/add/", typed)
    edit = f"/failures/{Failure.objects.get().pk}/edit/"
    assert 'value="second" selected' in str(pages.get(edit).context["form"]["restored_at"])

    for chosen in ({}, {"occurred_at-pass": "first", "restored_at-pass": "second"}):
        assert pages.post(edit, typed | chosen).status_code == 302
        assert stops() == [(night.at(-10), night.at(5))]

    refused = pages.post(edit, typed | {"restored_at-pass": "first"})
    assert 'value="first" selected' in str(refused.context["form"]["restored_at"])
    pages.post(edit, typed | {"occurred_at-pass": "second", "restored_at": night.shown(90)})
    assert stops() == [(night.at(night.shift - 10), night.at(90))]


def test_a_restart_by_its_button_follows_the_stop(pages, api, pump, night):
    for send in (
        pages.post,
        lambda path, data: api.post(f"/api/v1{path}", data, format="json"),
    ):
        failure = services.failures.save(Failure(equipment=pump, occurred_at=night.at(-10), ongoing=True), by=None)
        send(f"/failures/{failure.pk}/restore/", {"restored_at": night.shown(5)})

        assert stops() == [(night.at(-10), night.at(5))]
        Failure.objects.all().delete()


def test_an_order_and_its_failure_agree_on_a_stop_across_the_change(api, pump, night):
    stop = {"stopped_at": night.at(-10).isoformat(), "restarted_at": night.at(5).isoformat()}
    work = {"started_at": night.at(-5).isoformat(), "completed_at": night.at(1).isoformat()}

    api.post(
        "/api/v1/work-orders/",
        {"title": "Seal", "equipment": "P-1", "kind": "corrective", "status": "completed"} | stop | work,
        format="json",
    )

    assert stops() == [(night.at(-10), night.at(5))]


@pytest.mark.parametrize(
    ("route", "start", "end"), [("duties", "starts_at", "ends_at"), ("handovers", "received_at", "returned_at")]
)
def test_any_end_follows_its_start_across_the_change(api, pump, night, route, start, end):
    subject = {"person": "admin"} if route == "duties" else {"order": workshop.add_order(pump).reference}

    stored = api.post(f"/api/v1/{route}/", subject | {start: night.shown(-10), end: night.shown(5)}).json()

    assert datetime.fromisoformat(stored[end]).astimezone(UTC) == night.at(5)


def test_a_month_has_the_time_that_its_clocks_repeat(night):
    month = month_of(night.change)

    assert length_of(month) % timedelta(days=1) == timedelta(minutes=night.shift)


def test_a_repeated_time_is_shown_with_its_offset(settings):
    settings.TIME_ZONE = LORD_HOWE.zone

    shown = [display.instant(LORD_HOWE.at(minutes)).split(", ")[1] for minutes in (-20, 10, 40)]

    assert shown == ["01:40 (UTC+11)", "01:40 (UTC+10:30)", "02:10"]


@pytest.mark.parametrize("direction", [1, -1])
def test_a_loggers_file_keeps_both_passes_and_loads_once(points, night, direction):
    minutes = range(-90, 90, 15)
    rows = [f"{code},{night.shown(m)},{m if code == 'A' else 7}\n" for m in minutes for code in "AB"]
    content = "point,read_at,value\n" + "".join(rows[::direction])

    first, again = load(Reading, content), load(Reading, content)

    assert logged(points[0].readings) == [(night.at(m), m) for m in minutes]
    assert logged(points[1].readings) == [(night.at(m), 7) for m in minutes]
    assert (first.created, again.unchanged) == (len(rows), len(rows))
    assert any("hour that the clocks repeat" in sentence for sentence in first.understood)


@pytest.mark.parametrize(
    ("written", "second"),
    [
        ("2:00 3:00 3:00 4:00", [2]),
        ("4:00 3:00 3:00 2:00", [1]),
        ("3:00 3:00", [1]),
        ("2:50 3:40 3:10", [2]),
        ("3:10 3:40 2:50", [0]),
        ("3:00 3:00 3:30 3:30 4:00", [1, 3]),  # Sorted by what the clock showed.
        ("2:50 3:10 3:10 3:50 3:20 4:00", [4]),  # One row is there twice.
        ("3:20 3:40 4:00", [0, 1]),
        ("2:40 3:00 3:20", []),
        ("3:30 9:00", []),
        ("3:30 5:00 3:10 1:00", []),
    ],
)
def test_the_order_of_a_series_shows_the_second_pass(settings, written, second):
    settings.TIME_ZONE = BUCHAREST.zone
    clocks = [tuple(map(int, clock.split(":"))) for clock in written.split()]
    times = [datetime(2020, 10, 25, *clock, tzinfo=ZoneInfo(BUCHAREST.zone)) for clock in clocks]

    series = [Logged(place, at.astimezone(UTC), 0, at.hour == 3) for place, at in enumerate(times)]

    assert sorted(entry.place for entry in at_second_pass(series)) == second


def test_a_meters_readings_rise_through_the_change_and_survive_an_export(pump, night):
    services.meters.save(Meter(code="M", name="M", equipment=pump), by=None)
    minutes = range(60, -90, -30)
    load(MeterReading, "meter,read_at,value\n" + "".join(f"M,{night.shown(m)},{100 + m}\n" for m in minutes))
    kind, workbook = registry.kind_of(MeterReading), io.BytesIO()
    write_xlsx(export_all(kind), workbook)

    for exported in (workbook.getvalue(), "".join(csv_chunks(export_all(kind)))):
        assert load(MeterReading, exported).unchanged == len(minutes)
    assert logged(MeterReading.objects) == [(night.at(m), 100 + m) for m in reversed(minutes)]


def test_rows_that_were_once_stored_at_the_first_pass_are_not_added_again(points, night):
    once = {-90: -90, -10: -10, 5: 5 - night.shift, 90: 90}
    load(Reading, "point,read_at,value\n" + "".join(f"A,{night.at(at).isoformat()},{m}\n" for m, at in once.items()))

    report = load(Reading, "point,read_at,value\n" + "".join(f"A,{night.shown(m)},{m}\n" for m in once))

    assert (report.unchanged, Reading.objects.count()) == (4, 4)


def test_a_reading_that_was_once_overwritten_comes_back(points, night):
    load(Reading, f"point,read_at,value\nA,{night.at(-night.shift).isoformat()},2\n")

    load(Reading, f"point,read_at,value\nA,{night.shown(0)},1\nA,{night.shown(0)},2\n")

    assert logged(Reading.objects) == [(night.at(-night.shift), 1), (night.at(0), 2)]


@pytest.mark.parametrize("column", ["restored_at", "restart time", "downtime minutes"])
def test_an_imported_stop_lasts_across_the_change(pump, night, column):
    cell = {"restored_at": night.shown(5), "restart time": night.shown(5)[-5:], "downtime minutes": 15}[column]
    content = f"equipment,occurred_at,{column.replace('restart time', 'restored_at')}\nP-1,{night.shown(-10)},{cell}\n"

    load(Failure, content)

    assert stops() == [(night.at(-10), night.at(5))]
    assert load(Failure, content).unchanged == 1


def test_a_batch_keeps_both_passes(api, points, night):
    minutes = range(-90, 90, 30)
    batch = [{"point": "A", "read_at": night.shown(m), "value": m} for m in minutes]

    first, again = (api.post("/api/v1/readings/", batch, format="json").json() for _ in range(2))

    assert logged(Reading.objects) == [(night.at(m), m) for m in minutes]
    assert (first["created"], again["unchanged"]) == (6, 6)


def test_a_list_of_meter_readings_keeps_both_passes(api, pump, night):
    meter, minutes = plant.add_meter(pump), (-night.shift, -10, 0, 5)
    sent = [{"meter": meter.code, "read_at": night.shown(m), "value": 100 + m} for m in minutes]

    assert api.post("/api/v1/meter-readings/", [*sent, [], {"read_at": 3}]).json().keys() == {"4", "5"}
    api.post("/api/v1/meter-readings/", sent)

    assert logged(meter.readings) == [(night.at(m), 100 + m) for m in minutes]


def test_a_time_in_the_skipped_hour_overwrites_nothing(api, points, settings):
    settings.TIME_ZONE = BUCHAREST.zone
    batch = [{"point": "A", "read_at": f"2020-03-29T0{hour}:30", "value": hour} for hour in (3, 4)]

    assert "skipped" in api.post("/api/v1/readings/", batch, format="json").content.decode()
    with pytest.raises(ImportRefused):
        load(Reading, "point,read_at,value\nA,2020-03-29 03:30,1\n")
    assert not Reading.objects.exists()
