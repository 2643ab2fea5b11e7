import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from reliability.engine import FAMILIES, LifeData, NoFit, fit_life, rank_families, scale_without_failures

pytestmark = pytest.mark.filterwarnings("error")

# Exact, suspended, left-censored, interval-censored, counted and truncated lives together.
MIXED = LifeData(
    time=[14, 23, 31, 0, 20, 47, 60, 52, 0],
    failed=[1, 1, 0, 1, 1, 1, 0, 1, 0],
    count=[1, 2, 3, 2, 4, 1, 2, 1, 1],
    entry=[0, 0, 5, 0, 10, 30, 55, 0, 0],
    upper=[14, 23, 31, 18, 40, 47, 60, 52, 0],
)
TWINS = {
    "weibull": lambda first, second: stats.weibull_min(first, 0, second),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, 0, np.exp(mu)),
    "normal": stats.norm,
    "exponential": lambda mean: stats.expon(0, mean),
}


def log_likelihood(law, data):
    def surviving(age):
        return np.where(age > 0, law.sf(age), 1)

    ended = np.where(data.is_interval, surviving(data.time) - law.sf(data.upper), law.pdf(data.upper + 1e-300))
    return data.count @ np.log(np.where(data.failed, ended, surviving(data.time)) / surviving(data.entry))


def parameters(fit):
    return [value for name, value in fit.life.law().items() if name != "family"]


@pytest.mark.parametrize("family", TWINS)
def test_a_fit_is_the_maximum_of_scipys_likelihood(family):
    fit = fit_life(MIXED, family)

    def depth(values):
        return -log_likelihood(TWINS[family](*values), MIXED)

    best = optimize.minimize(depth, 1.1 * np.array(parameters(fit)), method="Nelder-Mead", tol=1e-8)
    assert parameters(fit) == pytest.approx(best.x, rel=1e-5)
    assert fit.log_likelihood == pytest.approx(-best.fun)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "normal"])
def test_bounds_lie_where_the_profile_likelihood_falls_by_the_chi_square_point(family):
    fit = fit_life(MIXED, family)
    name, second = list(fit.life.law())[1], parameters(fit)[1]

    for first in fit.region(0.9).parameter_bounds()[name]:
        best = optimize.minimize_scalar(
            lambda x, first=first: -log_likelihood(TWINS[family](first, x), MIXED), bounds=(second / 2, second * 2)
        )
        assert 2 * (fit.log_likelihood + best.fun) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=1e-3)


def test_a_given_shape_has_the_closed_form():
    data = LifeData([10, 20, 35, 50], [1, 1, 0, 1])

    fit = fit_life(data, shape=3)

    assert fit.life.scale == pytest.approx((np.sum(data.time**3) / 3) ** (1 / 3))
    assert fit.region().parameter_bounds()["shape"] == pytest.approx((3, 3))


def test_survivors_alone_bound_the_scale():
    low, high = scale_without_failures(LifeData([100], [0], [20]), 2, 0.9)

    assert (stats.weibull_min(2, 0, low).sf(100) ** 20, high) == (pytest.approx(0.1), np.inf)


def test_three_parameters_are_scipys_where_a_maximum_exists():
    time = 300 + 200 * np.random.default_rng(3).weibull(2.2, 120)

    fit = fit_life(LifeData(time, np.ones(120)), "weibull-3")

    shape, location, scale = stats.weibull_min.fit(time, 2, loc=280, scale=200)
    assert parameters(fit) == pytest.approx([shape, scale, location], rel=1e-3)
    low, high = fit.region().parameter_bounds()["location"]
    assert 0 < low < location < high < time.min()


def test_three_parameters_do_not_stick_to_the_first_failure():
    with pytest.raises(NoFit, match="no interior maximum"):
        fit_life(LifeData([500, 600, 700, 800], [1, 1, 1, 1]), "weibull-3")


@pytest.mark.parametrize("family", ["weibull", "weibull-3", "lognormal", "normal"])
@pytest.mark.parametrize(
    "data",
    [
        LifeData([10, 20], [0, 0]),
        LifeData([100], [1], [4]),
        LifeData([900, 400, 880], [1, 0, 0]),
        LifeData([0, 0], [1, 1], upper=[5, 9]),
        LifeData([1, 3, 2], [1, 1, 0], upper=[5, 9, 2]),
        LifeData([0, 20], [1, 0], [5, 5], upper=[10, 20]),
    ],
    ids=["no failure", "tied", "last", "only left-censored", "overlapping", "early failures and late survivors"],
)
def test_no_maximum_is_said_and_not_invented(data, family):
    with pytest.raises(NoFit):
        fit_life(data, family)


def test_left_censored_lives_are_scipys():
    censored = stats.CensoredData([30, 45, 80, 110], left=[20, 20, 25, 25, 40])
    shape, _, scale = stats.weibull_min.fit(censored, floc=0)

    fit = fit_life(
        LifeData([30, 45, 80, 110, 0, 0, 0], [1] * 7, [1] * 4 + [2, 2, 1], upper=[30, 45, 80, 110, 20, 25, 40])
    )

    assert parameters(fit) == pytest.approx([shape, scale], rel=1e-4)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from(list(TWINS)), st.sampled_from([1e-9, 1e-3, 1e9]), st.integers(0, 1000))
def test_scaling_the_times_scales_only_the_scale(family, factor, seed):
    time = np.random.default_rng(seed).weibull(1.7, 12)
    plain, scaled = (
        fit_life(LifeData(k * time, np.arange(12) < 9, upper=k * time * (1 + (np.arange(12) < 3))), family)
        for k in (1, factor)
    )

    assert scaled.life.reliability(factor * time) == pytest.approx(plain.life.reliability(time), rel=1e-6)
    low, high = scaled.region().reliability_band(factor * np.array([0, 0.5, 50]))
    assert np.all((low >= 0) & (low <= high) & (high <= 1))


def test_the_true_family_ranks_first():
    ranking = rank_families(LifeData(np.random.default_rng(1).lognormal(2, 1, 400), np.ones(400)))

    assert ranking[0][0] == "lognormal"
    assert {family for family, _ in ranking} == FAMILIES.keys()
