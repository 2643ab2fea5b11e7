import numpy as np
import pytest
from scipy import stats

from inventory.services import parts
from tests.plant import add_machine, add_part, advise, fit

pytestmark = pytest.mark.django_db

COSTS = {"unit_cost": 400, "lead_time_days": 30, "shortage_cost": 5000}
HOLDING = 400 * 0.25 * 30 / 365


def cheapest(demand):
    needed = np.arange(len(demand))
    costs = [demand @ (HOLDING * (n - needed).clip(0) + 5000 * (needed - n).clip(0)) for n in needed]
    return int(np.argmin(costs))


def test_few_failures_give_a_poisson_demand_from_the_mtbf(pump):
    bearing = add_part(**COSTS)
    fit(bearing, pump, 0, 2000)
    fit(bearing, pump, 2000, 5000)
    fit(bearing, pump, 5000, quantity=3)
    mean = 3 * 30 * 24 / (20_000 / 2)

    advice = advise(bearing)

    assert (advice.basis, advice.mean_demand) == ("failure-rate", pytest.approx(mean))
    assert advice.level == cheapest(stats.poisson.pmf(np.arange(30), mean))
    assert advice.stockout_probability == pytest.approx(stats.poisson.sf(advice.level, mean))
    assert advice.level_low <= advice.level <= advice.level_high


def test_the_life_model_takes_each_units_age_into_account():
    machine, bearing = add_machine(until=10_000), add_part(**COSTS)
    for life in (7000, 8200, 9000, 7600, 9900, 8700):
        fit(bearing, machine, 0, life)
    fit(bearing, machine, 2000, quantity=4)

    advice = advise(bearing)
    law = stats.weibull_min(advice.shape, scale=advice.scale)
    each = 1 - law.sf(8000 + 720) / law.sf(8000)

    assert (advice.basis, advice.mean_demand) == ("life-model", pytest.approx(4 * each, rel=1e-3))
    assert advice.level == cheapest(stats.binom.pmf(np.arange(5), 4, each))


def test_a_part_without_costs_says_what_to_enter_and_follows_once_they_are(pump):
    bearing = add_part()
    fit(bearing, pump, 0, 2000)
    fit(bearing, pump, 2000)
    assert (advise(bearing).level, advise(bearing).missing) == (None, ["lead-time", "unit-cost", "shortage-cost"])

    for name, value in COSTS.items():
        setattr(bearing, name, value)
    parts.save(bearing, by=None)

    assert advise(bearing).level == cheapest(stats.poisson.pmf(np.arange(30), 720 / 10_000))


def test_parts_on_retired_machines_need_no_spares():
    machine, bearing = add_machine(retired=5000), add_part(**COSTS)
    fit(bearing, machine, 0, 2000)
    fit(bearing, machine, 2000)

    assert (advise(bearing).mean_demand, advise(bearing).level) == (0, 0)
