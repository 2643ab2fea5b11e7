import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from reliability.engine import BadData, Bounds, LifeData, fit_life, fit_weibull

pytestmark = pytest.mark.filterwarnings("error")

SAMPLES = {
    "censored": ([14, 23, 31, 38, 47, 60, 60], [1, 1, 0, 1, 1, 1, 0], [1, 2, 1, 1, 3, 1, 4], None),
    "one failure": ([20, 70, 90], [1, 0, 0], None, None),
    "truncated": ([14, 23, 31, 38, 47, 60], [1, 1, 0, 1, 1, 0], None, [0, 20, 5, 30, 10, 55]),
    "large": (100 * np.random.default_rng(1).weibull(3, 500), np.ones(500), np.full(500, 1000), None),
}


def fitted(*columns):
    return LifeData(*columns), fit_weibull(*columns)


def likelihood_bounds(data, confidence=0.9):
    bounds = fit_life(data).region(confidence).parameter_bounds()
    return Bounds(bounds["shape"], bounds["scale"])


def quantile_bounds(data, probability, confidence=0.9):
    return fit_life(data).region(confidence).quantile_bounds(probability)


def reliability_band(data, times, confidence=0.9):
    return fit_life(data).region(confidence).reliability_band(times)


def drop(data, fit, shape, age, hazard):
    """Twice the fall in log-likelihood, for the law with this shape and this cumulative hazard at `age`."""
    spent = hazard * (data.time / age) ** shape
    terms = data.failed * np.log(shape * spent / data.time) - spent + hazard * (data.entry / age) ** shape
    return 2 * (fit.log_likelihood - data.count @ terms)


def least(function, low, high):
    search = optimize.minimize_scalar(lambda x: function(np.exp(x)), bounds=(low, high), options={"xatol": 1e-10})
    return search.fun


def drop_through(data, fit, age, hazard):
    return least(lambda shape: drop(data, fit, shape, age, hazard), -5, 4)


@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.99])
@pytest.mark.parametrize("sample", SAMPLES)
def test_each_bound_lies_where_the_profile_likelihood_falls_by_the_chi_square_point(sample, confidence):
    data, fit = fitted(*SAMPLES[sample])
    bounds, b10 = likelihood_bounds(data, confidence), quantile_bounds(data, 0.1, confidence)
    (low,), (high,) = reliability_band(data, [30], confidence)

    drops = [least(lambda hazard, shape=shape: drop(data, fit, shape, 30, hazard), -20, 8) for shape in bounds.shape]
    drops += [drop_through(data, fit, scale, 1) for scale in bounds.scale]
    drops += [drop_through(data, fit, age, -np.log(0.9)) for age in b10]
    drops += [drop_through(data, fit, 30, -np.log(reliability)) for reliability in (low, high)]

    assert_allclose(drops, stats.chi2.ppf(confidence, 1), rtol=1e-3)
    assert bounds.shape[0] < fit.shape < bounds.shape[1]
    assert bounds.scale[0] < fit.scale < bounds.scale[1]
    assert b10[0] < fit.life.quantile(0.1) < b10[1]
    assert low < fit.life.reliability(30) < high


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_band_falls_from_one_and_holds_the_fit(sample):
    data, fit = fitted(*SAMPLES[sample])
    times = np.append(0, np.geomspace(1e-9, 1e300, 200))

    low, high = reliability_band(data, times)

    assert low[0] == high[0] == 1
    assert np.all((low >= 0) & (low <= fit.life.reliability(times)) & (fit.life.reliability(times) <= high))
    assert np.all((np.diff(low) <= 0) & (np.diff(high) <= 0))


def test_old_units_watched_briefly_give_no_lower_bounds():
    data, fit = fitted([105, 112, 118, 120], [1, 1, 1, 0], None, [100] * 4)
    bounds = likelihood_bounds(data)

    assert bounds.shape[0] == bounds.scale[0] == quantile_bounds(data, 0.1)[0] == 0
    assert reliability_band(data, [0, 50])[0].tolist() == [1, 0]
    assert drop_through(data, fit, bounds.scale[1], 1) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=1e-3)


def test_a_change_of_unit_changes_only_the_scale_bounds():
    time, failed, count, _ = SAMPLES["censored"]
    bounds = likelihood_bounds(LifeData(time, failed, count))
    scaled = likelihood_bounds(LifeData(np.multiply(time, 1e200), failed, count))

    assert_allclose(scaled.shape, bounds.shape)
    assert_allclose(scaled.scale, np.multiply(bounds.scale, 1e200))


def test_the_shape_bounds_hold_the_true_shape_about_as_often_as_they_claim():
    rng, held = np.random.default_rng(3), []
    for _ in range(400):
        life, stop = rng.weibull(2, 15), 1.4 * rng.weibull(2, 15)
        low, high = likelihood_bounds(LifeData(np.minimum(life, stop), life < stop)).shape
        held.append(low < 2 < high)

    assert 0.85 < np.mean(held) < 0.94


def test_impossible_questions_are_refused():
    data, _fit = fitted(*SAMPLES["censored"])

    with pytest.raises(BadData, match="probability"):
        quantile_bounds(data, 10)
    with pytest.raises(BadData, match="negative"):
        reliability_band(data, [-1])
