from datetime import timedelta

import pytest
from django.utils import timezone

from equipment.models import Supplier
from inventory.models import Offer
from inventory.services.purchasing import offers
from reliability.models import Advice
from tests import plant
from tests.samples import store
from tests.stores import move

pytestmark = pytest.mark.django_db

COSTS = {"unit_cost": 100, "lead_time_days": 30, "shortage_cost": 500}


def used_part(size=1, **fields):
    part, now = plant.add_part("HOSE", **COSTS | fields), timezone.now()
    move("receipt", part, 90, 100, moved_at=now - timedelta(days=200))
    for days in (190, 150, 148, 140, 80, 41, 40, 9):
        move("issue", part, size, moved_at=now - timedelta(days=days))
    return part


def offer(part, code, pack_size, price=100):
    return store(Offer(part=part, supplier=store(Supplier(code=code, name=code)), price=price, pack_size=pack_size))


def test_the_level_follows_the_pack_that_would_be_ordered(pages):
    part = used_part()
    singly = plant.advise(part)
    offer(part, "DEAR", 1)
    assert (plant.advise(part).level, plant.advise(part).cost) == (singly.level, pytest.approx(singly.cost))

    cheap = offer(part, "CHEAP", 10, price=90)
    packed = plant.advise(part)

    assert packed.level < singly.level
    assert packed.cost > singly.cost
    assert "ordered in packs of 10" in pages.get(packed.get_absolute_url()).text
    assert "in packs of 10" in pages.get("/stock-advice/").text
    offers.delete(cheap, by=None)
    assert plant.advise(part).level == singly.level


@pytest.mark.parametrize("pack_size", [1, 10, 2.5])
def test_a_part_issued_in_sets_is_stocked_in_sets(pack_size):
    part = used_part(size=4)
    offer(part, "DEALER", pack_size)
    move("return", part, 1)

    advice = plant.advise(part)

    assert advice.set_size == 4
    assert advice.level > 0 == advice.level % 4 == advice.level_low % 4 == advice.level_high % 4


def test_a_fitted_part_issued_in_sets_is_stocked_in_sets(pump):
    part = used_part(size=4)
    plant.fit(part, pump, 0, 2000)
    plant.fit(part, pump, 2000)

    assert (plant.advise(part).basis, plant.advise(part).level) == ("failure-rate", 4)


def test_the_share_met_from_the_shelf_is_stated_everywhere(api, pages):
    advice = plant.advise(used_part(minimum=1))
    share = f"{100 * advice.fill_rate:.1f}\N{NO-BREAK SPACE}%"

    [row], [listed] = (api.get(f"/api/v1/{n}/").json()["results"] for n in ("stock-recommendations", "stock-advice"))

    assert 0 < row["minimum_fill_rate"] == listed["minimum_fill_rate"] < row["fill_rate"] == listed["fill_rate"] < 1
    assert {line["level"]: line["fill_rate"] for line in row["curve"]}[advice.level] == advice.fill_rate
    assert pages.get(advice.get_absolute_url()).text.count(share) >= 3
    assert share in pages.get("/stock-advice/").text
    assert Advice.objects.get(kind="stock").basis["fill_rate"] == advice.fill_rate


@pytest.mark.parametrize("days", [1, 30, 700])
def test_a_minimum_of_zero_costs_a_years_shortages_and_no_saving_is_more(days):
    advice = plant.advise(used_part(lead_time_days=days))

    assert advice.minimum_yearly_cost == pytest.approx(500 * advice.mean_demand * 365 / days)
    assert 0 < advice.saving_low <= advice.yearly_saving <= advice.saving_high <= advice.minimum_yearly_cost


def test_without_a_lead_time_the_saving_is_the_holding_of_the_minimum():
    advice = plant.advise(used_part(lead_time_days=0, minimum=3))

    assert (advice.level, advice.yearly_saving) == (0, 75)


def test_units_about_to_fail_are_not_counted_every_week():
    machine, bearing = plant.add_machine(until=10_000), plant.add_part(**COSTS | {"lead_time_days": 7})
    for life in (8900, 9100, 9000, 9300, 9200, 8800):
        plant.fit(bearing, machine, 0, life)
    plant.fit(bearing, machine, 900, quantity=2)

    advice = plant.advise(bearing)

    assert advice.mean_demand * 365 / 7 > 20
    assert 0 < advice.yearly_saving <= advice.minimum_yearly_cost < 4 * 500
