from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from cmms.core.errors import Conflict
from cmms.core.models import Notification
from equipment.models import Failure
from inventory.models import Movement
from inventory.services.stock import reverse
from tests import plant
from tests.plant import add_location, add_machine, add_part, add_user
from tests.samples import store
from tests.stores import add_store, held, move
from tests.workshop import add_order, add_trade, carry_out, fresh
from workorders.models import Manufacture, MaterialLine, Stage
from workorders.services import flow, sheets, supply
from workorders.services.manufacturing import stages


@pytest.fixture
def seal(db):
    part = add_part("SEAL")
    move("receipt", part, 3, 10)
    return part


def ask(order, part, quantity, **fields):
    line = store(MaterialLine(order=order, part=part, quantity=quantity, **fields))
    sheets.approve(line, by=None)
    return fresh(line)


def at_once(*jobs):
    """Run the jobs at the same time, each on its own connection, and return their outcomes."""

    def run(job):
        try:
            job()
        except Conflict:
            return "refused"
        finally:
            connection.close()
        return "done"

    with ThreadPoolExecutor(len(jobs)) as pool:
        return sorted(pool.map(run, jobs))


def test_a_request_is_reserved_then_issued_in_parts_and_costs_the_order_and_its_failure(seal, pump):
    order = add_order(pump, stopped_at=100)
    line = ask(order, seal, 2)
    assert (line.reserved, held(seal).available) == (2, 1)

    supply.issue(line, quantity=1, by=None)
    assert (fresh(line).issued, fresh(line).reserved) == (1, 1)
    supply.issue(line, by=None)

    assert (held(seal).on_hand, held(seal).reserved, fresh(order).cost, Failure.objects.get().cost) == (1, 0, 20, 20)


def test_what_is_reserved_is_not_for_others(seal, pump):
    ask(add_order(pump), seal, 2)

    with pytest.raises(Conflict, match=r"only 1 pcs .* 2 reserved"):
        move("issue", seal, 2)


def test_an_order_that_lacks_parts_says_so_and_hears_when_they_arrive(seal, pump, pages):
    fitter = add_user("technician")
    ask(add_order(pump), seal, 3)
    later = ask(add_order(pump), seal, 1, needed_on=date(2030, 1, 2))
    sooner = ask(add_order(pump, assignees=[fitter]), seal, 1, needed_on=date(2030, 1, 1))
    assert "It lacks 1 pcs" in pages.get(sooner.order.get_absolute_url()).text

    move("receipt", seal, 1, 10)

    assert (fresh(sooner).lacking, fresh(later).lacking) == (0, 1)
    assert supply.lacking_by_part(plant.add_user("viewer")) == {seal.pk: 1}
    assert Notification.objects.filter(user=fitter, text__contains="have arrived").count() == 1


def test_cancel_reopen_and_complete_consumes_the_parts_once(seal, pump):
    order = add_order(pump)
    supply.issue(ask(order, seal, 3), quantity=2, by=None)

    flow.cancel(order, reason="No crane", by=None)
    assert held(seal).reserved == 0
    flow.reopen(order, by=None)
    assert held(seal).reserved == 1
    carry_out(order)
    flow.reopen(order, by=None)
    flow.complete(order, by=None)

    assert (held(seal).on_hand, held(seal).reserved, fresh(order).cost) == (1, 0, 20)


def test_a_double_click_issues_once(seal, pump, pages):
    line = ask(add_order(pump), seal, 3)

    for _ in range(2):
        pages.post(f"/material-requests/{line.pk}/issue/", {"once": "abc", "quantity": "1"})

    assert held(seal).on_hand == 2


def test_a_count_that_finds_less_takes_it_from_the_latest_reservation(seal, pump):
    first, second = (ask(add_order(pump), seal, quantity) for quantity in (2, 1))

    move("count", seal, 2)

    assert (fresh(first).lacking, fresh(second).lacking) == (0, 1)


def test_another_sites_store_is_not_drawn_on(db):
    part, machine = add_part(), add_machine(location=add_location("N1", add_location("N")))
    for code in "NS":
        add_store(code, location=machine.location.parent if code == "N" else add_location("S"))
        move("receipt", part, 1, 5, store=code)

    assert ask(add_order(machine), part, 2).lacking == 1
    assert (held(part, "N").reserved, held(part, "S").reserved) == (1, 0)


@pytest.mark.django_db(transaction=True)
def test_requests_at_once_do_not_take_or_reserve_the_same_last_parts(seal, pump):
    lines = [store(MaterialLine(order=add_order(pump), part=seal, quantity=1)) for _ in range(4)]

    taken = at_once(*[lambda: move("issue", seal, 2)] * 4)
    at_once(*(lambda line=line: sheets.approve(line, by=None) for line in lines))
    [winner] = MaterialLine.objects.filter(reserved__gt=0)
    issued = at_once(*[lambda: supply.issue(winner, by=None)] * 3)

    assert (taken, issued) == (["done", *["refused"] * 3], ["done", *["refused"] * 2])
    assert (held(seal).on_hand, held(seal).reserved) == (0, 0)


def test_a_part_made_in_the_workshop_enters_stock_once_at_its_cost(pump):
    shaft, turner, technician = add_part("SHAFT"), add_trade(rate=30), add_user("technician")
    made = store(Manufacture(order=add_order(pump), part=shaft, quantity=2, material_cost=50, store=add_store()))
    first, last = (store(Stage(manufacture=made, operation=name, trade=turner, hours=2)) for name in ("Turn", "Grind"))

    for stage in (first, last):
        assert not Movement.objects.exists()
        stage.inspection = "pass"
        stages.save(stage, by=technician)
    stages.save(last, by=technician)

    assert (held(shaft).on_hand, held(shaft).unit_cost) == (2, 85)
    last.inspection = "fail"
    with pytest.raises(Conflict, match="in stock already"):
        store(last)
    reverse(Movement.objects.get(), reason="Cracked", by=None)
    assert store(last).inspection == "fail"
