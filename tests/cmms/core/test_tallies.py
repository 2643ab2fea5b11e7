"""The pages that show stored totals in a large plant."""

from datetime import timedelta

import pytest
from django.utils import timezone

from cmms.core.models import StoredTally
from cmms.core.services import tallies
from equipment.services import moves
from reliability.criticality.suggestions import suggestions
from reliability.models import Budget
from tests import plant
from tests.samples import store
from tests.stores import move
from workorders.models import WorkOrder
from workorders.services import follow_ups


@pytest.fixture
def large(pump, monkeypatch):
    monkeypatch.setattr(tallies, "LIVE_MACHINES", 0)


def patch(machine):
    return plant.report(machine, plant.hours_now() - 9, plant.hours_now() - 8, remedy="temporary-fix")


def grow_old():
    StoredTally.objects.update(computed_at=timezone.now() - timedelta(minutes=2))


def card_of(page):
    """The headline and the table."""
    return page.text.partition('<div class="page-head">')[2].partition("<table")[2].partition("</main>")[0]


def test_each_page_shows_from_its_tally_what_it_shows_live(pump, pages, monkeypatch):
    today = timezone.localdate()
    patch(pump)
    overhaul = {"kind": "systematic", "repair_class": "overhaul", "due_on": today, "estimated_hours": 3}
    store(WorkOrder(title="Rebuild", equipment=pump, contractor_cost=70, **overhaul))
    store(Budget(year=today.year, amount=5))
    for part in map(plant.add_part, "AB"):
        move("receipt", part, 2, 10 * part.pk)
        move("issue", part, 1)
    paths = [
        "/data-health/",
        "/stock-review/",
        "/temporary-fixes/",
        "/annual-plan/",
        f"/budget-lines/?budget={today.year}",
    ]

    def shown():
        return [(page.context.get("headline"), card_of(page)) for page in map(pages.get, paths)]

    live = shown()
    assert all(table for _headline, table in live)
    assert not StoredTally.objects.exists()
    monkeypatch.setattr(tallies, "LIVE_MACHINES", 0)
    assert shown() == live
    StoredTally.objects.update(figures=[], is_wanted=True)

    tallies.renew_tallies()

    assert (shown(), StoredTally.objects.count()) == (live, len(paths))


def test_old_totals_say_so_until_the_worker_renews_them_and_rows_are_never_old(large, pump, pages):
    followed = patch(pump)
    patch(plant.add_machine("P-2"))
    pages.get("/temporary-fixes/")
    follow_ups.order_follow_up(followed, by=None)
    grow_old()

    old = pages.get("/temporary-fixes/")
    poll = {"X-Page-Stamp": old.context["page_stamp"]}
    assert ("2 temporary fixes" in old.text, "Updating" in old.text, len(old.context["rows"])) == (True, True, 1)
    assert pages.get("/temporary-fixes/", headers=poll).status_code == 204
    tallies.renew_tallies()

    new = pages.get("/temporary-fixes/", headers=poll)
    assert ("1 temporary fix " in new.text, "Updating" in new.text, new.context["page_stamp"]) == (True, False, "")


def test_a_user_with_limits_never_gets_the_totals_of_the_whole_plant(large, pump, pages, pages_as):
    north = plant.add_location("NORTH")
    patch(pump)
    patch(plant.add_machine("N-1", location=north))
    user = plant.add_user("planner", north)
    assert "2 temporary fixes" in pages.get("/temporary-fixes/").text
    limited = pages_as(user)
    assert "1 temporary fix " in limited.get("/temporary-fixes/").text
    grow_old()
    limited.get("/temporary-fixes/")
    user.locations.clear()

    tallies.renew_tallies()

    assert len(StoredTally.objects.get(user=user).figures["keys"]) == 1


def test_stored_budget_lines_leave_out_a_machine_that_the_user_no_longer_sees(large, pages_as):
    north, today = plant.add_location("NORTH"), timezone.localdate()
    machine, _staying = (plant.add_machine(code, location=north) for code in ("N-1", "N-2"))
    store(WorkOrder(title="Rebuild", equipment=machine, kind="systematic", due_on=today, contractor_cost=70))
    budget = store(Budget(year=today.year, location=north, amount=5))
    limited, path = pages_as(plant.add_user("planner", north)), f"/budget-lines/?budget={budget.code}"
    assert "Rebuild" in limited.get(path).text

    moves.move(machine, location=plant.add_location("SOUTH"), by=None)

    assert "Rebuild" not in limited.get(path).text


def test_a_score_is_suggested_from_the_stored_usual_cost(large, pump, admin):
    hour, other = plant.hours_now() - 100, plant.add_machine("P-2")
    for step, cost in enumerate((10, 20, 30, 40, 5000)):
        plant.report(pump if step > 1 else other, hour + step, hour + step + 0.5, cost=cost)

    assert "a usual one here costs 30.00" in suggestions(pump, admin)["repair_cost"].reason
    assert StoredTally.objects.get().figures == "30.00"
