import pytest
from django.utils import timezone

from cmms.core.errors import Conflict, RuleBroken
from inventory.models import Installation, Movement, Refurbishment
from inventory.services import refurbishing
from inventory.services.stock import reverse
from tests.plant import add_machine, add_part, assess, at, fit
from tests.stores import add_store, held, move
from tests.workshop import add_order, fresh


@pytest.fixture
def motor(db):
    part = add_part("MOTOR", is_tracked=True, is_repairable=True)
    move("receipt", part, 2, 900, moved_at=at(0))
    return part


def test_an_issue_ends_one_life_and_begins_the_next(motor, pump):
    old = fit(motor, pump, 0, position="Drive end")

    move("issue", motor, 1, order=add_order(pump), position="drive END", moved_at=at(4000))

    assert (fresh(old).removed_at, fresh(old).removal_reason) == (at(4000), "failure")
    assert Installation.objects.get(removed_at=None).position == "Drive end"
    assert (assess(motor).failures, assess(motor).suspensions) == (1, 1)


def test_planned_work_removes_the_old_one_preventively(motor, pump):
    old = fit(motor, pump, 0)

    move("issue", motor, 1, order=add_order(pump, kind="systematic"))

    assert fresh(old).removal_reason == "preventive"


def test_a_doubt_about_the_place_or_the_reason_issues_nothing(motor, pump):
    for position in "AB":
        fit(motor, pump, 0, position=position)

    with pytest.raises(RuleBroken, match="Name the position: A, B"):
        move("issue", motor, 1, equipment=pump)
    with pytest.raises(RuleBroken, match="why"):
        move("issue", motor, 1, equipment=pump, position="A")
    assert held(motor).on_hand == 2


def test_reversing_the_issue_puts_the_old_part_back(motor, pump):
    old = fit(motor, pump, 0)

    reverse(move("issue", motor, 1, order=add_order(pump)), reason="Wrong machine", by=None)

    assert (Installation.objects.get(removed_at=None), Refurbishment.objects.count()) == (old, 0)


def test_a_repairable_unit_goes_round_and_is_fitted_again_as_refurbished(motor, pump):
    fit(motor, pump, 0)
    move("issue", motor, 1, order=add_order(pump))
    unit = Refurbishment.objects.get()

    refurbishing.restock(unit, store=add_store(), repair_cost=300, by=None)
    assert (held(motor).on_hand, held(motor).refurbished, held(motor).value) == (2, 1, 1200)
    with pytest.raises(Conflict):
        refurbishing.restock(unit, store=add_store(), repair_cost=300, by=None)

    again = move("issue", motor, 1, order=add_order(pump), is_refurbished=True)
    assert (again.fitted.is_refurbished, held(motor).refurbished) == (True, 0)
    assert Movement.objects.filter(kind="receipt").count() == 2


def test_a_retired_machine_takes_history_but_no_new_part(motor, api):
    scrapped = add_machine("OLD", retired=500)
    sent = {"part": motor.code, "equipment": "OLD", "installed_at": timezone.now()}

    assert "is retired" in api.post("/api/v1/installations/", sent).json()["equipment"][0]
    with pytest.raises(RuleBroken, match="is retired"):
        move("issue", motor, 1, equipment=scrapped)
    for hours in (100, 600):
        assert api.post("/api/v1/installations/", sent | {"installed_at": at(hours)}).status_code == 201
    assert held(motor).on_hand == 2
