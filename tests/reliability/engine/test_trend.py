import numpy as np
import pytest
from scipy import stats

from reliability.engine import BadData, fit_power_law, laplace_trend, laplace_trends

pytestmark = pytest.mark.filterwarnings("error")


def fleet(rng, shape, systems):
    ends = rng.uniform(200, 1000, systems)
    return [end * rng.random(rng.poisson((end / 100) ** shape)) ** (1 / shape) for end in ends], ends


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_systems_pool_into_one_statistic(unit):
    statistic = (60 + 90 + 150 - 50 - 50 - 100) / np.sqrt((100**2 + 100**2 + 200**2) / 12)

    trend = laplace_trend([[90 * unit, 60 * unit], [150 * unit], []], np.multiply([100, 200, 900], unit))

    assert (trend.statistic, trend.probability) == pytest.approx((statistic, 2 * stats.norm.sf(statistic)))
    assert trend.verdict == "none"


def test_the_failure_that_ends_observation_is_left_out():
    assert laplace_trend([[10, 30, 100]], [100]) == laplace_trend([[10, 30]], [100])


def test_a_failure_at_time_zero_only_opens_observation():
    assert laplace_trend([[0, 10, 30]], [100]) == laplace_trend([[10, 30]], [100])
    assert fit_power_law([[0, 10, 30]], [100]) == fit_power_law([[10, 30]], [100])


@pytest.mark.parametrize(("times", "ends"), [([], []), ([[]], [50]), ([[50]], [50]), ([[0]], [0])])
def test_without_a_usable_failure_there_is_no_answer(times, ends):
    assert laplace_trend(times, ends) is None
    assert fit_power_law(times, ends) is None


@pytest.mark.parametrize(("shape", "verdict"), [(0.5, "improving"), (1.8, "worsening")])
def test_a_power_law_fleet_shows_its_trend_and_its_law(shape, verdict):
    records = fleet(np.random.default_rng(1), shape, systems=1000)
    law = fit_power_law(*records)

    assert laplace_trend(*records).verdict == verdict
    assert (law.shape, law.scale) == pytest.approx((shape, 100), rel=0.1)


def test_a_steady_fleet_shows_a_trend_one_time_in_twenty():
    rng = np.random.default_rng(1)

    assert 0.03 < np.mean([laplace_trend(*fleet(rng, 1, 4)).verdict != "none" for _ in range(1000)]) < 0.07


@pytest.mark.parametrize("end", [95, 120])
def test_one_system_has_a_closed_form(end):
    times = np.array([20, 55, 80, 95])
    shape = 4 / np.log(end / times).sum()

    law = fit_power_law([times], [end])

    assert (law.shape, law.scale) == pytest.approx((shape, end / 4 ** (1 / shape)))


@pytest.mark.parametrize("analysis", [laplace_trend, fit_power_law])
@pytest.mark.parametrize("time", [-1, np.nan, 101])
def test_an_impossible_failure_time_names_its_system(analysis, time):
    with pytest.raises(BadData) as refusal:
        analysis([[5, 6], [time]], [100, 100])

    assert refusal.value.row == 1


def test_fleets_that_are_tested_together_do_not_mix():
    late, empty, early = laplace_trends([[90], [], [10], [50, 100]], [100, 7, 100, 100], np.array([0, 1, 2, 2]), 3)

    assert late.statistic == pytest.approx(40 / np.sqrt(100**2 / 12))
    assert empty is None
    assert early.statistic == pytest.approx(-40 / np.sqrt(2 * 100**2 / 12))
