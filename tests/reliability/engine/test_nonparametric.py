import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from benchmarks.calibration import calibrate
from reliability import engine
from reliability.engine import LifeData

pytestmark = pytest.mark.filterwarnings("error")

TIME = np.array([6, 6, 6, 7, 10, 13, 16, 22, 23, 6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35.0])
FAILED = np.arange(21) < 9


def test_kaplan_meier_and_its_band_are_scipys():
    curve, twin = engine.survival(LifeData(TIME, FAILED)), stats.ecdf(stats.CensoredData(TIME[:9], right=TIME[9:])).sf
    band = twin.confidence_interval(0.9, method="log-log")

    assert_allclose(curve.reliability, twin.evaluate(curve.time))
    assert_allclose(curve.band(0.9), [band.low.evaluate(curve.time), band.high.evaluate(curve.time)])


def test_turnbull_pools_inspections_that_go_the_wrong_way():
    """Of ten units seen at each age, 2, 6, 4 and 9 had failed: isotonic regression gives 0.2, 0.5, 0.5 and 0.9."""
    ages = [1, 2, 3, 4]
    data = LifeData([0] * 4 + ages, [1] * 4 + [0] * 4, [2, 6, 4, 9, 8, 4, 6, 1], upper=ages * 2)

    curve = engine.survival(data)

    assert_allclose([curve.time, 1 - curve.reliability], [[1, 2, 4], [0.2, 0.5, 0.9]], atol=1e-5)


def test_turnbull_of_narrow_intervals_is_kaplan_meier_with_late_entry():
    entry = np.where(TIME > 15, 8, 0)
    exact, narrow = (engine.survival(LifeData(TIME - gap * FAILED, FAILED, None, entry, TIME)) for gap in (0, 0.01))

    assert_allclose(narrow.reliability, exact.reliability, atol=1e-6)


def test_the_life_table_of_complete_lives_is_plain_counting():
    table = engine.life_table(LifeData(TIME, np.ones(21)))

    counts = np.histogram(TIME, table.edges)[0]
    assert table.edges[1] - table.edges[0] == pytest.approx(29 / (1 + 3.322 * np.log10(21)))
    assert_allclose([table.failures, table.survivors], [counts, 21 - counts.cumsum()])
    assert (table.mean, table.median, table.variance) == pytest.approx((TIME.mean(), np.median(TIME), TIME.var(ddof=1)))


def test_rank_regression_gives_the_published_line():
    shares = np.array([1.5, 6, 12, 16.5, 20.5, 22.5, 29]) / 30

    line = engine.rank_regression(engine.Positions(np.arange(50.0, 700, 100), shares), 30)

    assert (line.life.shape, line.life.scale, line.ks_distance) == pytest.approx((1.513615, 382.5, 0.07406), rel=1e-4)


def test_the_distances_are_scipys_for_complete_lives():
    fit = engine.fit_life(LifeData(TIME + np.arange(21) / 100, np.ones(21)), "exponential")

    found = engine.goodness_of_fit(fit)

    twin = stats.goodness_of_fit(stats.expon, fit.data.time, known_params={"loc": 0}, n_mc_samples=999, rng=1)
    assert found.anderson_darling.statistic == pytest.approx(twin.statistic)
    assert found.anderson_darling.probability == pytest.approx(twin.pvalue, abs=0.02)
    assert found.kolmogorov_smirnov.statistic == pytest.approx(
        stats.kstest(fit.data.time, "expon", (0, fit.life.mean)).statistic
    )


def test_bounds_verdict_and_corrected_shape_hold_with_fifteen_lives():
    found = calibrate(lives=15, samples=1000)

    assert 0.86 <= found.coverage <= 0.94
    assert 0.03 <= found.rejections <= 0.07
    assert abs(found.corrected_bias) < 0.03 < found.bias


def test_two_failure_modes_are_rejected():
    time = np.concatenate([np.linspace(1, 3, 15), np.linspace(100, 130, 15)])

    assert engine.goodness_of_fit(engine.fit_life(LifeData(time, np.ones(30)))).verdict.probability < 0.01


@pytest.mark.parametrize("test", [engine.hahn_shapiro_test, engine.mann_test, engine.shape_one_test])
def test_a_true_hypothesis_is_rejected_one_time_in_ten(test):
    life, stop = np.random.default_rng(2).exponential([[[1]], [[3]]], (2, 400, 30))

    chances = [test(LifeData(np.minimum(t, s), t < s)).probability for t, s in zip(life, stop, strict=True)]

    assert np.mean(np.array(chances) < 0.1) == pytest.approx(0.1, abs=0.045)


def test_wear_out_is_no_exponential():
    data = LifeData(np.random.default_rng(2).weibull(3, 30), np.ones(30))

    assert max(engine.hahn_shapiro_test(data).probability, engine.shape_one_test(data).probability) < 0.01


def test_the_log_rank_test_is_scipys():
    other = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23]
    groups = [LifeData(TIME, FAILED), LifeData(other, np.ones(21))]

    twin = stats.logrank(stats.CensoredData(TIME[:9], right=TIME[9:]), other)

    assert engine.log_rank_test(groups).probability == pytest.approx(twin.pvalue)
    assert engine.common_weibull_test(groups).probability < 0.001


def test_the_mean_cumulative_function_of_equal_spans_is_the_mean_count():
    systems = [[1, 5, 8], [2], [], [3, 4, 6, 9]]

    curve = engine.mean_cumulative(systems, [10] * 4)

    factor = np.exp(stats.norm.ppf(0.95) * np.std([3, 1, 0, 4]) / 2 / 2)
    assert (curve.mean[-1], curve.high[-1]) == pytest.approx((2, 2 * factor))
    assert engine.mean_cumulative([[1, 7], [2]], [8, 5]).mean.tolist() == [0.5, 1, 2]


def test_expected_repairs_are_the_rate_times_the_time_up():
    item = engine.Repairable(100, 20)

    assert item.expected_repairs(50) == pytest.approx(integrate.quad(item.availability, 0, 50)[0] / 100)
    assert item.mission_availability(30, 10) == pytest.approx(np.exp(-0.3) + (1 - np.exp(-0.3)) * (1 - np.exp(-0.5)))
