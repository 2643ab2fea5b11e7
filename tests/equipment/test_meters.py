import pytest

from cmms.core.errors import BatchRefused, Conflict, RuleBroken
from equipment import metering, services
from equipment.models import MeterReading
from equipment.signals import meters_changed
from tests.plant import add_meter, add_user, at, read, report

REPLACED = [(0, 9000), (1000, 9500, 0), (2000, 250)]


def usage(meter):
    return metering.load([meter.pk])[meter.pk]


def test_use_is_counted_on_across_a_replacement(pump):
    use = usage(add_meter(pump, REPLACED))

    assert [use.at(at(hour)) for hour in (-5, 500, 1500, 3000)] == [9000, 9250, 9625, 9750]
    assert (use.latest, use.latest_at, use.dial) == (9750, at(2000), 250)
    assert (use.reached(9625), use.reached(9751)) == (at(1500), None)
    assert (use.from_dial(300), use.to_dial(9400, at(800))) == (9800, 9400)


def test_a_use_is_reached_when_the_meter_first_shows_it(pump):
    assert usage(add_meter(pump, [(0, 0), (10, 5), (20, 5), (30, 9)])).reached(5) == at(10)


def test_the_daily_rate_forgets_what_is_over_ninety_days_old(pump):
    assert usage(add_meter(pump, [(0, 0), (2400, 2000), (4800, 2500)])).daily_rate == pytest.approx(5)


def test_a_meter_without_readings_has_no_figures(pump):
    use = usage(add_meter(pump))

    assert {use.latest, use.latest_at, use.dial, use.daily_rate, use.at(at(0)), use.reached(0)} == {None}


def test_a_mistyped_reading_once_corrected_no_longer_counts(pump):
    meter = add_meter(pump, [(0, 0)])
    mistyped = read(meter, 240, 1200)
    assert usage(meter).reached(500) == at(100)

    mistyped.value = 120
    services.meter_readings.save(mistyped, by=None)

    assert (usage(meter).reached(500), usage(meter).latest, usage(meter).daily_rate) == (None, 120, 12)


@pytest.mark.parametrize(
    ("reading", "field"),
    [
        ((500, 8999), "value"),
        ((500, 9501), "value"),
        ((1500, 400), "value"),
        ((-10, 9001), "value"),
        ((1500, 100, 300), "restarts_at"),
        ((1000, 9500), "read_at"),
    ],
)
def test_a_backdated_reading_gives_no_negative_use(pump, reading, field):
    meter = add_meter(pump, REPLACED)

    with pytest.raises(RuleBroken) as refusal:
        read(meter, *reading)

    assert refusal.value.field == field


@pytest.mark.parametrize("edit", [{"restarts_at": None}, {"read_at": at(3000)}, {"value": 8000}])
def test_an_edit_cannot_make_the_meter_run_backwards(pump, edit):
    restart = add_meter(pump, REPLACED).readings.get(restarts_at=0)
    vars(restart).update(edit)

    with pytest.raises(RuleBroken):
        services.meter_readings.save(restart, by=None)


def test_a_restart_stays_while_later_readings_depend_on_it(pump):
    meter = add_meter(pump, REPLACED)
    last, restart, _first = meter.readings.all()

    with pytest.raises(Conflict):
        services.meter_readings.delete(restart, by=None)
    for reading in (last, restart):
        services.meter_readings.delete(reading, by=None)

    assert usage(meter).latest == 9000


@pytest.mark.parametrize("slip", [3000, 3])
def test_a_batch_in_any_order_is_refused_for_its_one_slip(pump, slip):
    meter = add_meter(pump, [(0, 0)])
    rows = [(50, 50), (10, 10), (30, slip), (20, 20), (40, 40)]

    with pytest.raises(BatchRefused) as refusal:
        services.meter_readings.save_all([MeterReading(meter=meter, read_at=at(h), value=v) for h, v in rows], by=None)

    assert [problem.record.value for problem in refusal.value.problems] == [slip]


def test_a_deletion_is_announced_once_the_reading_is_gone(pump):
    meter, seen = add_meter(pump, [(0, 0), (10, 7)]), []

    def listen(meter_ids, **kwargs):
        seen.extend(use.latest for use in metering.load(meter_ids).values())

    meters_changed.connect(listen)
    services.meter_readings.delete(meter.readings.first(), by=None)
    meters_changed.disconnect(listen)

    assert seen == [0]


def test_a_failures_meter_value_counts_for_the_clock_where_it_fits(pump):
    readings = [(0, 100), (1000, 600)]
    clock, other = add_meter(pump, readings), add_meter(pump, readings, unit="km", is_clock=False)
    for hour, value in [(200, 400), (300, 50), (400, 700), (1100, 6500), (1200, 680)]:
        report(pump, hour, meter_value=value)

    assert (usage(clock).use.tolist(), usage(other).use.tolist()) == ([100, 400, 600, 680], [100, 600])


def test_a_machine_has_one_clock(pump):
    meter = add_meter(pump, code="H1", unit=" Hours")

    with pytest.raises(RuleBroken, match="H1"):
        add_meter(pump, unit="km")
    assert (meter.name, meter.unit) == ("H1", "h")


def test_a_technician_adds_a_reading_from_the_meters_page(pump, pages_as):
    meter, pages = add_meter(pump, REPLACED), pages_as(add_user("technician"))
    url = f"{meter.get_absolute_url()}read/"

    refused = pages.post(url, {"value": "240", "read_at": "2021-01-01T08:00"})
    stored = pages.post(url, {"value": "1240", "read_at": "2021-01-01T08:00"}, follow=True)

    assert "The meter showed 250 already" in refused.text
    assert "10,740" in stored.text
    assert "Use over time" in stored.text
