import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from reliability.engine import BadData, optimal_stock, poisson_demand

pytestmark = pytest.mark.filterwarnings("error")


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(0, 50), min_size=1, max_size=90).filter(any), st.floats(0.01, 100), st.floats(0, 1e4))
def test_no_level_costs_less_than_the_one_chosen(weights, holding, shortage):
    mass, demand = np.divide(weights, sum(weights)), np.arange(len(weights))
    surplus = np.arange(200)[:, None] - demand
    held, short = holding * np.maximum(surplus, 0) @ mass, shortage * np.maximum(-surplus, 0) @ mass

    curve = optimal_stock(mass, holding, shortage)

    assert curve.cost == pytest.approx((held + short).min())
    assert curve.mean_demand == pytest.approx(mass @ demand)
    assert_allclose(curve.holding_costs, held[curve.levels], atol=1e-9)
    assert_allclose(curve.shortage_costs, short[curve.levels], atol=1e-9)
    assert_allclose(curve.costs, (held + short)[curve.levels], atol=1e-9)
    assert_allclose(curve.stockout_probabilities, ((surplus < 0) @ mass)[curve.levels], atol=1e-12)


@pytest.mark.parametrize("mean", [0.01, 3, 25, 400, 1e6])
def test_the_level_is_the_critical_quantile_and_the_chart_surrounds_it(mean):
    curve = optimal_stock(poisson_demand(mean), holding_cost=2, shortage_cost=398)

    assert curve.level == stats.poisson.ppf(398 / 400, mean)
    assert curve.stockout_probability == pytest.approx(stats.poisson.sf(curve.level, mean))
    assert curve.levels[curve.costs.argmin()] == curve.level
    assert 0 <= curve.levels[0] < curve.level < curve.levels[-1]
    assert len(curve.levels) <= 61


def test_a_small_optimum_is_charted_from_zero():
    assert optimal_stock(poisson_demand(12), 1, 50).levels[:3].tolist() == [0, 1, 2]


def test_a_free_shortage_needs_no_stock():
    curve = optimal_stock(poisson_demand(500), holding_cost=1, shortage_cost=0)

    assert (curve.level, curve.cost) == (0, 0)


def test_a_tie_goes_to_less_stock():
    assert optimal_stock([0.5, 0.5], 1, 1).level == 0


@pytest.mark.parametrize(
    "arguments", [([1], 0, 5), ([1], 1, -5), ([1], 1, np.inf), ([], 1, 5), ([0.5, 0.2], 1, 5), ([1], 1e308, 5)]
)
def test_impossible_costs_or_demand_are_refused(arguments):
    with pytest.raises(BadData):
        optimal_stock(*arguments)
