from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from equipment.condition.charting import BUCKETS, downsampled
from equipment.models import Alert, MeasurementPoint, Reading
from equipment.services.readings import ingest, readings
from reliability.advising import decisions
from reliability.models import Advice, Decision, Forecast
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.samples import store
from tests.workorders.planning import day, edit
from tests.workshop import add_order, carry_out, fresh
from workorders.models import Measurement, WorkOrder
from workorders.services import flow
from workorders.services.orders import orders


@pytest.fixture
def point(db):
    levels = {"alarm_high": 5, "limit_high": 10, "alarm_low": 1, "hysteresis": 0.5}
    return store(MeasurementPoint(code="V", name="Vibration", equipment=plant.add_machine(), **levels))


@pytest.fixture(params=["batch", "singly"])
def send(request, api, point):
    def post(*values, start=0):
        items = [{"point": "v", "read_at": plant.at(start + n).isoformat(), "value": v} for n, v in enumerate(values)]
        for body in [items] if request.param == "batch" else items:
            assert api.post("/api/v1/readings/", body).status_code == 201

    return post


def alerts():
    return [(alert.level, alert.peak, bool(alert.cleared_at)) for alert in Alert.objects.order_by("pk")]


def test_many_readings_past_the_alarm_raise_one_alert_and_one_request(send):
    for _ in range(2):
        send(2, 5, 6, 4.8, 7, 6)

    assert (alerts(), Reading.objects.count()) == ([("alarm", 7, False)], 6)
    assert (WorkOrder.objects.get().status, Alert.objects.get().request.priority) == ("requested", "high")


def test_the_limit_escalates_the_same_alert_and_request(send):
    send(6)
    send(11, 6, start=1)

    assert (alerts(), WorkOrder.objects.get().priority) == ([("limit", 11, False)], "urgent")


def test_it_clears_only_past_the_hysteresis_and_a_new_excursion_joins_the_open_request(send):
    send(6, 4.6, 4.4, 0.5)

    assert alerts() == [("alarm", 6, True), ("alarm", 0.5, False)]
    assert WorkOrder.objects.get().alerts.count() == 2


def test_a_late_reading_is_kept_but_reopens_nothing(send, point):
    send(6, 2, start=10)
    send(12)

    assert (alerts(), fresh(point).last_value, Reading.objects.count()) == ([("alarm", 6, True)], 2, 3)


def test_a_second_value_corrects_the_first_and_keeps_it_on_record(send):
    send(60)
    send(3)

    assert alerts() == [("limit", 60, True)]
    assert [row.value for row in Reading.objects.get().history.order_by("history_id")] == [60, 3]


def test_deleting_a_mistyped_reading_clears_its_alert(send, point):
    send(2, 60)

    readings.delete(Reading.objects.get(value=60), by=None)

    assert (alerts(), fresh(point).last_value) == ([("limit", 60, True)], 2)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("point", "nope"),
        ("value", "NaN"),
        ("value", True),
        ("read_at", "2999-01-01"),
        ("read_at", "0001-01-01"),
        ("read_at", 5),
    ],
)
def test_one_bad_reading_is_named_and_its_batch_is_not_stored(api, point, field, value):
    sound = {"point": "V", "value": 2}

    answer = api.post("/api/v1/readings/", [sound, sound | {field: value}])

    assert (answer.status_code, list(answer.json()["1"]), Reading.objects.count()) == (400, [field], 0)


def test_a_batch_reaches_no_other_site(api_as, point):
    api = api_as(plant.add_user("technician", plant.add_location("N")))

    assert api.post("/api/v1/readings/", [{"point": "V", "value": 2}]).status_code == 400


def test_a_round_saves_the_boxes_that_are_filled(pages, point):
    store(MeasurementPoint(code="W", name="Skipped", equipment=point.equipment))

    page = pages.post("/round/", {f"point-{point.pk}": "6,5"}, follow=True)

    assert (Reading.objects.get().value, "Alarm: V" in page.text) == (6.5, True)


@pytest.mark.parametrize(("most", "is_cut"), [(1, True), (2, False)])
def test_a_round_says_that_it_is_cut_only_when_points_are_left_out(pages, point, monkeypatch, most, is_cut):
    store(MeasurementPoint(code="W", name="Second", equipment=point.equipment))
    monkeypatch.setattr("equipment.condition.rounds.SHOWN_IN_A_ROUND", most)

    html = pages.get("/round/").text

    assert (html.count('name="point-'), "Only the first points" in html) == (most, is_cut)


def test_a_measurement_sheet_feeds_its_point(point):
    row = store(Measurement(order=add_order(point.equipment), feature="Play", nominal=2, point=point, before=6))
    row.before, row.after = 4, 2
    store(row)

    assert list(point.readings.order_by("read_at").values_list("value", flat=True)) == [4, 2]


def test_downsampling_keeps_the_peaks(point):
    values = np.random.default_rng(0).uniform(2, 3, 5000)
    values[[1234, 4000]] = 4.9, 1.1
    ingest([(point.pk, plant.at(hour), value) for hour, value in enumerate(values.tolist())], by=None)

    rows = downsampled(point.readings.all())

    at, top = max(rows, key=lambda row: row[1])
    assert (len(rows) <= 2 * BUCKETS + 2, top, min(value for _at, value in rows)) == (True, 4.9, 1.1)
    assert abs(at - plant.at(1234)) < timedelta(hours=7)


def rise(point, days=20):
    """Add readings that rise to reach the point's limit of 10 in 60 days."""
    ingest([(point.pk, timezone.now() - timedelta(ago), 4 - ago / 10) for ago in range(days)], by=None)
    refresh_stale()


def test_a_limit_before_the_next_visit_is_advice_and_applying_it_plans_the_work(point):
    add_order(point.equipment, kind="inspection", due_on=timezone.localdate() + timedelta(90))
    rise(point)
    advice = Advice.objects.get(kind="condition", status="open")

    decisions.apply(advice, by=None)
    refresh_stale()

    assert Forecast.objects.get().limit_on == timezone.localdate() + timedelta(60)
    assert WorkOrder.objects.get(kind="condition-based").due_on <= Forecast.objects.get().limit_on
    assert not Advice.objects.filter(kind="condition").exists()


@pytest.mark.parametrize(("days_left", "is_pressing"), [(60, True), (300, False)])
def test_only_a_limit_within_half_a_year_is_pressing(point, days_left, is_pressing):
    ingest([(point.pk, timezone.now() - timedelta(ago), 4 - 6 * ago / days_left) for ago in range(20)], by=None)

    assert limit_advice().is_pressing is is_pressing


def test_a_renewal_starts_the_trend_again(point):
    rise(point)

    carry_out(add_order(point.equipment, kind="systematic", renews_machine=True))
    refresh_stale()

    assert not Forecast.objects.exists()


def limit_advice():
    refresh_stale()
    return Advice.objects.filter(kind="condition", status="open").first()


def test_a_routine_visit_or_an_adjustment_leaves_the_advice_until_the_readings_recover(point):
    rise(point)
    add_order(point.equipment, kind="inspection", due_on=day(5))
    now = plant.hours_now()
    plant.report(point.equipment, now, now, remedy="adjustment")
    assert limit_advice()
    assert Forecast.objects.get().next_visit_on == day(5)

    ingest([(point.pk, timezone.now() + timedelta(seconds=n), 2) for n in (1, 2, 3)], by=None)

    assert not limit_advice()


def test_the_advice_comes_back_when_its_order_slips_or_is_cancelled_and_ends_when_it_is_done(api, point):
    rise(point)
    decisions.apply(limit_advice(), by=None)
    order = edit(WorkOrder.objects.get(), due_on=day(90))

    shown = api.get(f"/api/v1/advice/{limit_advice().pk}/preview/").json()
    decisions.apply(limit_advice(), by=None)
    assert (shown["orders"][0]["existing"], WorkOrder.objects.count(), limit_advice()) == (order.reference, 1, None)

    flow.cancel(fresh(order), reason="No time", by=None)
    decisions.apply(limit_advice(), by=None)
    carry_out(WorkOrder.objects.get(status="planned"))
    assert not limit_advice()


def test_a_decision_that_does_not_name_its_order_is_matched_to_it(point):
    rise(point)
    decisions.apply(advice := limit_advice(), by=None)

    Decision.objects.update(basis=advice.basis)

    assert not limit_advice()


def test_work_that_renews_the_component_in_time_deals_with_it(point):
    bearing = plant.add_component("BEARING")
    rise(edit(point, component=bearing))

    order = add_order(point.equipment, kind="systematic", renews=[bearing], due_on=day(30))
    assert not limit_advice()

    orders.delete(order, by=None)
    assert limit_advice()


def test_the_alerts_order_deals_with_it_once_it_is_due_in_time(point):
    rise(edit(point, alarm_high=3.5))
    assert limit_advice()

    flow.plan(Alert.objects.get().request, due_on=day(30), by=None)

    assert not limit_advice()
