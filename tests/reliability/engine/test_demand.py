from functools import reduce

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from reliability.engine import BadData, Weibull, mean_renewal_demand, poisson_demand, renewal_demand

pytestmark = pytest.mark.filterwarnings("error")


def mean_and_variance(mass):
    demand = np.arange(len(mass))
    mean = mass @ demand
    return mean, mass @ (demand - mean) ** 2


def simulate(life, ages, horizons, runs):
    rng = np.random.default_rng(1)
    age, horizon = (np.tile(column, runs) for column in np.broadcast_arrays(ages, horizons))
    spent = (age / life.scale) ** life.shape + rng.exponential(size=len(age))
    clock, failures = life.scale * spent ** (1 / life.shape) - age, np.zeros(len(age), dtype=int)
    running = np.flatnonzero(clock <= horizon)
    while len(running):
        failures[running] += 1
        clock[running] += life.scale * rng.weibull(life.shape, len(running))
        running = running[clock[running] <= horizon[running]]
    return failures.reshape(runs, -1).sum(axis=1)


def assert_matches_simulation(life, ages, horizons, runs):
    mass = renewal_demand(life, ages, horizons)
    seen = np.searchsorted(np.sort(simulate(life, ages, horizons, runs)), np.arange(len(mass)), side="right") / runs
    # Kolmogorov's 0.1 % point.
    assert np.abs(np.cumsum(mass) - seen).max() < 1.95 / np.sqrt(runs)


@pytest.mark.parametrize("mean", [0, 1e-6, 0.7, 45, 1e6])
def test_poisson_demand_agrees_with_scipy(mean):
    mass = poisson_demand(mean)

    assert_allclose(mass, stats.poisson.pmf(np.arange(len(mass)), mean), rtol=1e-6, atol=1e-14)
    assert stats.poisson.sf(len(mass) - 1, mean) < 1e-12


@pytest.mark.parametrize("mean_lives", [1e-4, 0.3, 6, 200])
def test_a_constant_rate_gives_poisson_demand_at_any_age(mean_lives):
    mass = renewal_demand(Weibull(1, 50), [0, 20, 1e20], [50 * mean_lives] * 3, counts=[2, 1, 4])

    assert_allclose(np.cumsum(mass), stats.poisson.cdf(np.arange(len(mass)), 7 * mean_lives), atol=3e-4)
    assert mean_and_variance(mass)[0] == pytest.approx(7 * mean_lives, rel=1e-4)


@pytest.mark.parametrize("age", [0, 45, 400])
@pytest.mark.parametrize("mean_lives", [0.02, 1, 8])
@pytest.mark.parametrize("shape", [0.3, 2.5, 20])
def test_one_unit_matches_simulation(shape, mean_lives, age):
    life = Weibull(shape, 50)

    assert_matches_simulation(life, [age], mean_lives * life.mean, runs=20_000)


@pytest.mark.parametrize("shape", [0.3, 20])
def test_a_long_horizon_matches_simulation(shape):
    life = Weibull(shape, 50)

    assert_matches_simulation(life, [30], 200 * life.mean, runs=5_000)


@pytest.mark.parametrize("shape", [0.5, 8])
def test_a_fleet_of_many_ages_and_horizons_matches_simulation(shape):
    rng = np.random.default_rng(2)

    assert_matches_simulation(Weibull(shape, 50), rng.uniform(0, 70, 400), rng.choice([0, 5, 60], 400), runs=2_000)


def test_a_short_horizon_adds_up_each_units_chance_of_failing():
    life, ages = Weibull(6, 50), np.random.default_rng(1).uniform(0, 80, 10_000)
    chances = 1 - life.reliability(ages + 0.5) / life.reliability(ages)

    mean, variance = mean_and_variance(renewal_demand(life, ages, 0.5))

    assert mean == pytest.approx(chances.sum(), rel=1e-8)
    assert variance == pytest.approx(chances @ (1 - chances), rel=1e-4)


def test_units_far_beyond_their_life_fail_at_once():
    assert_allclose(renewal_demand(Weibull(20, 1), [50, 1e100], 0.01), [0, 0, 1], atol=1e-9)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_unit_of_time_does_not_matter(unit):
    scaled = renewal_demand(Weibull(2, unit), [0, unit], 3 * unit)

    assert_allclose(scaled[:12], renewal_demand(Weibull(2, 1), [0, 1], 3)[:12], atol=1e-10)


def test_no_unit_or_no_time_means_no_demand():
    assert renewal_demand(Weibull(2, 1), [], []).tolist() == [1]
    assert renewal_demand(Weibull(0.5, 1), [0, 1], [0, 0]).tolist() == [1]


@pytest.mark.parametrize(
    "demand",
    [
        lambda: poisson_demand(1.1e6),
        lambda: renewal_demand(Weibull(2, 1), [0], [10], counts=[10**9]),
        lambda: renewal_demand(Weibull(1, 1), [0], [1], counts=[1_100_000]),
        lambda: renewal_demand(Weibull(2, 1), [0], [5_000]),
    ],
)
def test_demand_past_a_limit_is_refused(demand):
    with pytest.raises(BadData) as refusal:
        demand()

    assert refusal.value.code == "past-limit"


@pytest.mark.parametrize(("ages", "horizons"), [([-1], [1]), ([1], [np.nan]), ([1, 2], [1]), ([1], -1)])
def test_impossible_units_are_refused(ages, horizons):
    with pytest.raises(BadData):
        renewal_demand(Weibull(2, 1), ages, horizons)


def test_units_with_a_horizon_each_give_the_sum_of_their_own_demands():
    life, rng = Weibull(2.5, 50), np.random.default_rng(3)
    ages, horizons = rng.uniform(0, 70, 30), np.append(rng.uniform(1, 90, 29), 0)
    expected = reduce(np.convolve, (renewal_demand(life, [age], [h]) for age, h in zip(ages, horizons, strict=True)))

    mass = renewal_demand(life, ages, horizons)

    assert_allclose(mass, expected[: len(mass)], atol=1e-5)


@pytest.mark.parametrize("mean_lives", [1e-6, 0.4, 30])
@pytest.mark.parametrize("shape", [0.3, 1, 20])
def test_the_quick_mean_is_that_of_the_whole_demand(shape, mean_lives):
    life = Weibull(shape, 50)
    units = [0, 45, 45], mean_lives * life.mean * np.array([1, 1, 0.5]), [2, 1, 4]

    expected = mean_and_variance(renewal_demand(life, *units))[0]

    assert mean_renewal_demand(life, *units) == pytest.approx(expected, rel=1e-9)
