import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from cmms.core.errors import Conflict
from cmms.core.services import attachments
from equipment.models import Cause, Failure
from equipment.services import failures, restore
from reliability.assessments.storage import stored_lives
from tests.plant import add_component, assess, at, report
from tests.workshop import add_order, add_trade, carry_out, fresh
from workorders.services import flow
from workorders.services.orders import orders


def test_a_breakdown_order_makes_its_failure_and_ends_its_downtime(pump):
    order, cause = add_order(pump, stopped_at=1000, started_at=1002), Cause.objects.first()
    assert Failure.objects.get().ongoing

    carry_out(order, completed_at=at(1010), hours=4, trade=add_trade(rate=25), cause=cause)

    failure = Failure.objects.get()
    assert (failure.restored_at, failure.ongoing, failure.cause) == (at(1010), False, cause)
    assert (failure.repair_hours, failure.cost, assess(pump).mttr) == (4, 100, 10)


@pytest.mark.parametrize("stopped_at", [None, 1000, 1001])
def test_an_order_links_the_failure_that_was_reported(pump, stopped_at):
    failure = report(pump, 1000, ongoing=True)

    order = add_order(pump, stopped_at=stopped_at)

    assert (order.failure, order.stopped_at, Failure.objects.count()) == (failure, at(1000), 1)


def test_a_failure_becomes_one_order_with_its_photos(pump):
    failure = report(pump, 1000, ongoing=True, description="Seal leaks")
    attachments.attach(failure, [SimpleUploadedFile("leak.jpg", b"\xff\xd8\xffdata")], by=None)

    order = flow.order_repair(failure, by=None)

    assert (order.title, [file.file.read() for file in attachments.on(order)]) == ("Seal leaks", [b"\xff\xd8\xffdata"])
    with pytest.raises(Conflict, match="already has"):
        flow.order_repair(failure, by=None)


def test_downtime_follows_dates_that_are_edited_after_completion(pump):
    order = carry_out(add_order(pump, stopped_at=1000, started_at=1002), completed_at=at(1010))

    order.completed_at = at(1030)
    orders.save(order, by=None)
    assert assess(pump).mttr == 30

    failure = Failure.objects.get()
    failure.occurred_at = at(990)
    failures.save(failure, by=None)
    assert (fresh(order).stopped_at, assess(pump).mttr) == (at(990), 40)


def test_a_restart_reported_on_the_failure_reaches_the_order(pump):
    order = add_order(pump, stopped_at=1000, started_at=1001)
    restore(Failure.objects.get(), restored_at=at(1003), by=None)

    carry_out(fresh(order), completed_at=at(1020))

    assert (fresh(order).restarted_at, Failure.objects.get().restored_at) == (at(1003), at(1003))


def test_cancelling_frees_the_failure_and_deleting_the_failure_frees_the_order(pump):
    flow.cancel(add_order(pump, stopped_at=1000), reason="Twice", by=None)
    second = add_order(pump)
    assert second.failure == Failure.objects.get()

    failures.delete(second.failure, by=None)

    assert (fresh(second).failure, fresh(second).stopped_at) == (None, None)


def test_planned_downtime_stops_the_clock_and_is_no_failure(pump):
    order = add_order(pump, kind="systematic", stops_machine=True, started_at=2000)
    carry_out(order, completed_at=at(2100))
    assert (assess(pump).failures, assess(pump).operating_time) == (0, 9900)

    order.started_at = at(1900)
    orders.save(order, by=None)

    assert assess(pump).operating_time == 9800


def test_a_renewal_ends_the_components_life_as_a_suspension_while_it_stands(pump):
    seal = add_component("SEAL")
    report(pump, 5000, 5000, component=seal)
    order = carry_out(add_order(pump, kind="systematic", started_at=2000, renews=[seal]), completed_at=at(2000))

    def lives():
        return stored_lives(assess(pump.equipment_type, seal))[["time", "failed"]].tolist()

    assert lives() == [(2000, False), (3000, True), (5000, False)]
    flow.reopen(order, by=None)
    assert lives() == [(5000, True), (5000, False)]


def test_replacing_what_failed_does_not_end_its_life_twice(pump):
    seal = add_component("SEAL")
    add_order(pump, component=seal, renews=[seal], stopped_at=1000, restarted_at=1010, completed_at=1050)

    found = assess(pump.equipment_type, seal)

    assert (found.failures, found.suspensions) == (1, 1)
