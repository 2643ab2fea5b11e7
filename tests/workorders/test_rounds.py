from datetime import timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from equipment.condition.plausibility import plausible_range
from equipment.models import Failure, MeasurementPoint, Reading
from tests import plant
from tests.samples import linked, store
from workorders.care.services import todays_tasks
from workorders.models import CareCheck, CareTask, LubricationPoint, Step, WorkOrder
from workorders.scheduling.due_orders import raise_due
from workorders.services import flow


def send(pages, url, fields, made_at=None):
    headers = {"Idempotency-Key": uuid4().hex, "X-Made-At": (made_at or timezone.now()).isoformat()}
    return pages.post(url, fields, headers=headers)


@pytest.mark.parametrize(
    ("known", "taken", "queried"),
    [
        ({"alarm_high": 80, "limit_high": 95, "last_value": 63}, [40, 110], [6.3, 630]),
        ({"alarm_high": 4.5, "limit_high": 7.1}, [0.1, 9], [-2, 21]),
        ({"alarm_low": 9, "limit_low": 8}, [7, 40], [0.9]),
        ({"last_value": -18}, [-20], [18]),
        ({}, [-1e6, 1e6], []),
    ],
)
def test_a_slipped_mark_or_sign_is_implausible_and_an_alarm_is_not(known, taken, queried):
    low, high = plausible_range(MeasurementPoint(**known))

    assert [value for value in taken + queried if low <= value <= high] == taken


def test_a_reading_keeps_its_time_and_one_that_cannot_be_stored_is_refused(pump, pages):
    point = store(MeasurementPoint(code="V", name="Bearing", equipment=pump, alarm_high=5))
    made_at = timezone.now() - timedelta(hours=2)

    saved = send(pages, "/round/", {f"point-{point.pk}": "6,5"}, made_at)
    unreadable, gone = send(pages, "/round/", {f"point-{point.pk}": "x"}), send(pages, "/round/", {"point-0": "1"})

    assert list(Reading.objects.values_list("value", "read_at")) == [(6.5, made_at)]
    assert saved.json() == {"notice": "Alarm"}
    assert (unreadable.json()["refusal"], gone.status_code) == ("Bearing: Enter a number.", 404)


def test_ticks_keep_their_times_in_any_order_and_a_cancelled_one_is_refused(pages):
    machine, grease = plant.add_machine(), plant.add_part("GREASE")
    for name, every in (("Front", 1), ("Rear", 1), ("Chain", 2)):
        store(LubricationPoint(equipment=machine, name=name, lubricant=grease, quantity=1, every=every, unit="day"))
    raise_due()
    front, rear, chain = Step.objects.order_by("lubrication_point")
    flow.cancel(chain.order, reason="Sold", by=None)
    late, early = (timezone.now() - timedelta(hours=hours) for hours in (1, 2))

    ticks = ((front, late), (rear, early), (rear, late), (chain, late))
    answers = [send(pages, "/lubrication/", {"steps": step.pk}, at).status_code for step, at in ticks]

    order = WorkOrder.objects.get(pk=front.order_id)
    assert (answers, order.completed_at) == ([200, 200, 200, 409], late)
    assert set(order.steps.values_list("done_at", flat=True)) == {early, late}


def test_an_operator_gets_their_own_tasks_afresh_each_day(db):
    north = plant.add_location("north")
    ana, bob = (plant.add_user("requester", north, username=name) for name in ("ana", "bob"))
    near, far = plant.add_machine("N", location=north), plant.add_machine("F")
    tasks = [("Ours", near, [ana, bob]), ("Anyone's", near, []), ("Bob's", near, [bob]), ("Far", far, [])]
    ours, anyones, *_ = (store(linked(CareTask(name=n, equipment=m), operators=who)) for n, m, who in tasks)
    store(CareCheck(task=ours, is_ok=True))
    store(CareCheck(task=anyones, is_ok=True, done_at=timezone.now() - timedelta(hours=25)))

    assert [(task.name, task.is_ok) for task in todays_tasks(ana)] == [("Ours", True), ("Anyone's", None)]


def test_a_not_ok_becomes_a_request_that_later_ones_join(pump, pages_as):
    task, pages = store(CareTask(name="Guard", equipment=pump)), pages_as(plant.add_user("requester"))

    for answer, note in (("ok", ""), ("not-ok", "Loose"), ("not-ok", "Gone"), ("perhaps", "")):
        send(pages, "/care/", {"task": task.pk, "answer": answer, "note": note})

    request = WorkOrder.objects.get()
    assert (request.title, request.description, request.status) == ("Not OK: Guard", "Loose", "requested")
    assert (request.comments.get().text, CareCheck.objects.count(), Failure.objects.count()) == ("Gone", 3, 0)
