import numpy as np
import pytest
from scipy import stats

from tests.plant import add_machine, assess, fail_after, report

pytestmark = pytest.mark.django_db


def test_indicators_follow_their_definitions(pump):
    report(pump, 1000, 1010)
    report(pump, 5000, 5030)

    found = assess(pump)

    assert (found.mtbf, found.mttr, found.availability) == (4980, 20, pytest.approx(4980 / 5000))
    assert found.mtbf_low == pytest.approx(2 * 9960 / stats.chi2.ppf(0.95, 6))
    assert found.mtbf_high == pytest.approx(2 * 9960 / stats.chi2.ppf(0.05, 4))


def test_with_no_failure_there_is_only_a_lower_bound_and_nothing_is_zero(pump):
    found = assess(pump)

    assert found.mtbf_low == pytest.approx(10_000 / -np.log(0.05))
    assert (found.mtbf, found.mtbf_high, found.mttr, found.availability, found.life) == (None,) * 5
    assert set(found.missing.values()) >= {"no-failure"}


def test_the_life_is_the_weibull_that_scipy_fits(pump):
    lives = [900, 1500, 1100, 700, 1800, 1300, 1000]
    fail_after(pump, lives)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(lives, right=[10_000 - sum(lives)]), floc=0)

    found = assess(pump)

    assert (found.shape, found.scale) == pytest.approx((shape, scale), rel=1e-4)
    assert found.b10 == pytest.approx(stats.weibull_min.ppf(0.1, shape, scale=scale), rel=1e-4)
    assert found.shape_low < shape < found.shape_high
    assert found.warning_codes == []


def test_there_is_no_fit_when_the_only_failure_is_the_longest_life(pump):
    report(pump, 9000, 9000)

    found = assess(pump)

    assert (found.life, found.missing["life"]) == (None, "failures-at-longest-time")
    assert "few-failures" in found.warning_codes


def test_a_life_ten_times_the_next_is_taken_for_a_gap(pump):
    fail_after(pump, [100, 150, 120, 90, 130])

    assert "gap" in assess(pump).warning_codes


def test_failures_that_crowd_together_are_a_trend():
    lives = [3000, 2500, 1500, 900, 500, 300, 200, 150, 100, 80, 60, 50]
    machine = add_machine(until=sum(lives) + 10)
    fail_after(machine, lives)
    times, end = np.cumsum(lives), sum(lives) + 10

    found = assess(machine)

    assert (found.trend, "trend" in found.warning_codes) == ("worsening", True)
    assert found.laplace == pytest.approx((times.mean() - end / 2) / (end / np.sqrt(12 * len(times))))
    assert found.power_law_shape == pytest.approx(len(times) / np.log(end / times).sum())


def test_two_mixed_failure_modes_are_a_poor_fit():
    lives = [life for index in range(15) for life in (20 + index, 900 + 5 * index)]
    machine = add_machine(until=sum(lives))
    fail_after(machine, lives)

    assert "poor-fit" in assess(machine).warning_codes
