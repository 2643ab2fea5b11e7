"""Lives on clock meters, and what planned work does to them. The expected numbers are worked out by hand."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from equipment import operation, services, work
from equipment.models import Equipment
from equipment.signals import history_changed
from reliability.assessments.storage import stored_lives
from tests.plant import add_component, add_machine, add_meter, add_part, advise, assess, at, fit, read, report

pytestmark = pytest.mark.django_db


@pytest.fixture
def do_work(monkeypatch):
    done = []
    monkeypatch.setattr(work, "_sources", [lambda ids: [job for job in done if job.equipment_id in ids]])

    def add(machine, stopped=None, restarted=None, renewed=None, components=(), whole=False):
        ids = frozenset(component.pk for component in components)
        done.append(work.PlannedWork(machine.pk, at(stopped), at(restarted), at(renewed), ids, whole))
        history_changed.send(None, equipment_ids=[machine.pk])

    return add


def lives(*subject):
    return [(round(float(life["time"]), 6), bool(life["failed"])) for life in stored_lives(assess(*subject))]


def test_lives_are_counted_on_a_replaced_meter():
    truck = add_machine(until=2000)
    add_meter(truck, [(0, 9000), (1000, 9500, 0), (2000, 250)])
    report(truck, 500, 500)
    report(truck, 1500, 1500)

    assert lives(truck) == [(250, True), (375, True), (125, False)]


def test_the_meter_stands_during_a_stoppage_and_runs_on_at_its_mean_rate(pump):
    add_meter(pump, [(1000, 0), (3000, 500)])
    report(pump, 1200, 2200)
    report(pump, 5000, 6000)

    assert lives(pump) == [(600, True), (1400, True), (2000, False)]


def test_a_meter_that_moved_during_a_forgotten_stoppage_is_believed(pump):
    report(pump, 1000, ongoing=True)
    add_meter(pump, [(0, 0), (1000, 400), (2000, 900)])

    assert lives(pump) == [(400, True), (500, False)]


def test_an_hour_meter_read_over_a_weekend_does_not_rewrite_the_past(pump):
    add_meter(pump, [(9000, 70), (9048, 70)])

    assert assess(pump).operating_time == pytest.approx(10_000 - 48)


def test_the_figures_follow_readings_as_they_are_added_corrected_and_deleted(pump):
    meter = add_meter(pump, [(0, 0)], unit="km")
    assert (assess(pump).unit, assess(pump).operating_time) == ("h", 10_000)

    reading = read(meter, 10_000, 900_000)
    assert (assess(pump).unit, assess(pump).operating_time) == ("km", 900_000)

    reading.value = 90_000
    services.meter_readings.save(reading, by=None)
    assert assess(pump).operating_time == 90_000

    services.meter_readings.delete(reading, by=None)
    assert assess(pump).unit == "h"


def test_a_clock_in_kilometres_leaves_availability_and_the_dashboard_in_hours(pump, api, pages):
    add_meter(pump, [(0, 0), (10_000, 450_000)], unit="km")
    report(pump, 2000, 3000)
    page = pages.get(assess(pump).get_absolute_url()).text

    (shown,) = api.get("/api/v1/assessments/?scope=equipment").json()["results"]

    assert (shown["unit"], shown["mtbf"], shown["mttr"], shown["availability"]) == ("km", 450_000, 1000, 0.9)
    assert "100,000\N{NO-BREAK SPACE}km" in page
    assert "9,000\N{NO-BREAK SPACE}h" in pages.get("/").text


def test_lives_in_different_units_are_not_pooled(pump):
    other, tyre = add_machine("P-2", until=1000), add_part()
    add_meter(pump, [(0, 0), (10_000, 450_000)], unit="km")
    for machine in (pump, other):
        fit(tyre, machine, 0)

    for mixed in (assess(pump.equipment_type), assess(tyre)):
        assert (mixed.unit, mixed.operating_time, "mixed-units" in mixed.warning_codes) == ("h", 11_000, True)

    add_meter(other, [(0, 0), (1000, 50_000)], unit="KM")
    for alike in (assess(pump.equipment_type), assess(tyre)):
        assert (alike.unit, alike.operating_time, "mixed-units" in alike.warning_codes) == ("km", 500_000, False)


def test_stock_demand_follows_the_machines_recent_use(pump):
    add_meter(pump, [(0, 0), (7600, 10_000), (10_000, 40_000)], unit="km")
    tyre = add_part(lead_time_days=10)
    fit(tyre, pump, 0, 7600)
    fit(tyre, pump, 7600)

    assert advise(tyre).mean_demand == pytest.approx(10 * 300 / 40_000, rel=1e-4)


def test_planned_downtime_stops_the_clock_once_and_is_no_failure(pump, do_work, pages):
    report(pump, 1000, 1100)
    do_work(pump, 1050, 1300)
    do_work(pump, 9000)

    assert lives(pump) == [(1000, True), (7700, False)]
    assert assess(pump).mttr == 100
    assert pages.get(pump.get_absolute_url()).text.count('<g class="planned">') == 2


def test_a_renewal_suspends_only_what_it_renews(pump, do_work):
    seal, shaft, kind = add_component("SEAL"), add_component("SHAFT"), pump.equipment_type
    do_work(pump, renewed=2000, components=[seal])
    report(pump, 3000, 3000, component=seal)
    do_work(pump, renewed=6000, whole=True)

    assert lives(kind, seal) == [(2000, False), (1000, True), (3000, False), (4000, False)]
    assert lives(kind, shaft) == [(6000, False), (4000, False)]
    assert lives(pump) == [(3000, True), (3000, False), (4000, False)]


def test_a_renewal_makes_the_next_starting_age_known(do_work):
    old = add_machine(commissioned=-5000, since=0, until=1000)
    report(old, 700, 700)
    do_work(old, renewed=-100, whole=True)
    assert assess(old).fitted_failures == 0

    do_work(old, renewed=200, whole=True)

    assert stored_lives(assess(old))["usable"].tolist() == [False, True, True]


def test_a_renewal_during_a_repair_or_after_observation_adds_no_life(pump, do_work):
    report(pump, 1000, 1100)
    for hour in (1000, 1100, 12_000):
        do_work(pump, renewed=hour, whole=True)

    assert lives(pump) == [(1000, True), (8900, False)]


def test_more_machines_take_no_more_queries():
    counts = []
    for number in range(3):
        add_meter(add_machine(f"P-{number}"), [(0, 0), (10, 5)])
        with CaptureQueriesContext(connection) as queries:
            operation.load(Equipment.objects.all(), timezone.now())
        counts.append(len(queries))

    assert len(set(counts)) == 1
