from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone
from scipy import stats

from inventory.services import stock
from reliability.engine import compound_demand
from tests import plant
from tests.stores import move
from tests.workshop import fresh


@pytest.fixture
def hose(db):
    """Twenty single issues in 200 days."""
    part = plant.add_part("HOSE", unit_cost=100, lead_time_days=30, shortage_cost=500, minimum=1)
    opened = timezone.now() - timedelta(days=200)
    move("receipt", part, 90, 100, moved_at=opened)
    for turn in range(20):
        move("issue", part, 1, moved_at=opened + timedelta(days=9 * turn))
    return part


def test_regular_issues_get_about_the_poisson_level(hose):
    advice = plant.advise(hose)

    assert (advice.basis, advice.mean_demand) == ("consumption", pytest.approx(3, rel=0.1))
    assert advice.level == pytest.approx(stats.poisson.ppf(500 / (500 + 25 * 30 / 365), 3), abs=2)
    assert advice.minimum_stockout_probability == pytest.approx(stats.poisson.sf(1, 3), abs=0.15)


def test_returns_and_reversals_are_no_demand(hose):
    before = plant.advise(hose).mean_demand
    move("return", hose, 10)
    stock.reverse(move("issue", hose, 40), reason="Mistyped", by=None)

    assert plant.advise(hose).mean_demand == pytest.approx(before / 2, rel=1e-4)


def test_a_part_with_installations_does_not_use_its_issues(hose, pump):
    plant.fit(hose, pump, 0, 500)

    assert plant.advise(hose).basis == "failure-rate"


def test_compound_demand_matches_a_simulation():
    random, sizes = np.random.default_rng(1), [1, 4, 12]
    totals = random.poisson(2.5 / 3, (200_000, 3)) @ sizes

    mass = compound_demand(2.5, sizes)

    assert np.cumsum(mass)[:40] == pytest.approx([(totals <= n).mean() for n in range(40)], abs=0.004)


def test_fractional_sizes_keep_the_mean():
    mass = compound_demand(40, [0.25, 1.5])

    assert mass @ np.arange(len(mass)) == pytest.approx(35)


def test_applying_sets_the_minimum_with_its_reason(api, hose):
    level = plant.advise(hose).level

    answers = [api.post("/api/v1/stock-advice/apply/", {"parts": ["HOSE"]}) for _ in range(2)]

    assert [answer.status_code for answer in answers] == [200, 409]
    assert (fresh(hose).minimum, hose.history.first().history_change_reason) == (
        level,
        "The recommended stock level was applied",
    )
    assert plant.advise(hose).yearly_saving == 0
