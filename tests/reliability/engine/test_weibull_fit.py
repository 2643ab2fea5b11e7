import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

from reliability.engine import BadData, NoFit, fit_weibull, fit_weibull_groups

pytestmark = pytest.mark.filterwarnings("error")

NO_FITS = [
    ([4, 9], [0, 0], [0, 0], "no-failure"),
    ([0], [0], [0], "no-failure"),
    ([7, 7, 7], [1, 1, 1], [0, 0, 0], "failures-at-longest-time"),
    ([3, 5, 8], [0, 0, 1], [0, 0, 0], "failures-at-longest-time"),
    ([0.3, 0.1 + 0.2], [1, 1], [0, 0], "failures-at-longest-time"),
    ([3, 8, 50], [0, 1, 0], [0, 0, 50], "failures-at-longest-time"),
    ([5], [1], [5], "failures-at-longest-time"),
    ([11, 12, 900, 1000], [1, 1, 0, 0], [10, 10, 10, 10], "no-interior-maximum"),
    ([1e-300, 1e300, 1e300], [1, 0, 0], [0, 0, 0], "scale-out-of-range"),
]


def lives(size, shape=1.8, seed=1, truncated=False):
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 80, size) * (rng.random(size) < 0.7) * truncated
    life = 100 * ((entry / 100) ** shape + rng.exponential(size=size)) ** (1 / shape)
    stop = entry + rng.uniform(20, 250, size)
    return np.minimum(life, stop), life <= stop, rng.integers(1, 4, size), entry


def log_likelihood(shape, scale, time, failed, count, entry):
    law = stats.weibull_min
    ending = np.where(failed, law.logpdf(time, shape, scale=scale), law.logsf(time, shape, scale=scale))
    return count @ (ending - law.logsf(entry, shape, scale=scale))


def test_two_failures_have_a_closed_form():
    root = optimize.brentq(lambda z: z * np.tanh(z) - 1, 1, 2)
    shape = 2 * root / np.log(30 / 10)

    fit = fit_weibull([10, 30], [True, True])

    assert (fit.shape, fit.scale) == pytest.approx((shape, ((10**shape + 30**shape) / 2) ** (1 / shape)), rel=1e-11)


@pytest.mark.parametrize("truncated", [False, True])
@pytest.mark.parametrize("shape", [0.4, 1.8, 12])
def test_the_fit_is_the_maximum_that_scipy_finds(shape, truncated):
    data = lives(60, shape, truncated=truncated)
    best = optimize.minimize(
        lambda x: -log_likelihood(*np.exp(x), *data), np.log([shape, 100]), method="Nelder-Mead", tol=1e-7
    )

    fit = fit_weibull(*data)

    assert (fit.shape, fit.scale, fit.log_likelihood) == pytest.approx((*np.exp(best.x), -best.fun), rel=1e-5)
    assert (fit.life.shape, fit.life.scale) == (fit.shape, fit.scale)


@pytest.mark.parametrize("truncated", [False, True])
def test_the_covariance_inverts_the_observed_information(truncated):
    data = lives(40, truncated=truncated)
    fit = fit_weibull(*data)
    best = np.array([fit.shape, fit.scale])
    steps = np.diag(best * 1e-4)

    def second_difference(a, b):
        corners = (i * j * log_likelihood(*(best + i * a + j * b), *data) for i in (1, -1) for j in (1, -1))
        return sum(corners) / (4 * a.sum() * b.sum())

    hessian = np.array([[second_difference(a, b) for a in steps] for b in steps])
    assert_allclose(fit.covariance, np.linalg.inv(-hessian), rtol=1e-4)


def test_wald_bounds_are_symmetric_in_the_logarithm():
    fit = fit_weibull(*lives(10))
    reach = stats.norm.ppf([0.025, 0.975])

    bounds = fit.wald_bounds(0.95)

    assert_allclose(bounds.shape, fit.shape * np.exp(reach * np.sqrt(fit.covariance[0, 0]) / fit.shape))
    assert_allclose(bounds.scale, fit.scale * np.exp(reach * np.sqrt(fit.covariance[1, 1]) / fit.scale))


@pytest.mark.parametrize("confidence", [0, 1, 90, np.nan])
def test_a_confidence_must_be_a_probability(confidence):
    with pytest.raises(BadData, match="confidence"):
        fit_weibull(*lives(10)).wald_bounds(confidence)


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e9, 1e100, 1e200])
def test_a_change_of_unit_changes_only_the_scale(unit):
    time, failed, count, entry = lives(30, truncated=True)
    fit, scaled = fit_weibull(time, failed, count, entry), fit_weibull(time * unit, failed, count, entry * unit)

    assert (scaled.shape, scaled.scale / unit) == pytest.approx((fit.shape, fit.scale), rel=1e-10)
    assert_allclose(scaled.wald_bounds().scale, np.multiply(fit.wald_bounds().scale, unit))


def test_a_count_stands_for_repeated_rows():
    time, failed, count, _ = lives(20)
    fit, repeated = fit_weibull(time, failed, count), fit_weibull(time.repeat(count), failed.repeat(count))

    assert (fit.shape, fit.log_likelihood) == pytest.approx((repeated.shape, repeated.log_likelihood))
    assert (fit.failures, fit.suspensions) == (count[failed].sum(), count[~failed].sum())


def test_suspensions_watched_for_no_time_carry_no_information():
    fit = fit_weibull([4, 9, 15], [1, 1, 0])
    padded = fit_weibull([4, 9, 15, 0, 1e200], [1, 1, 0, 0, 0], entry=[0, 0, 0, 0, 1e200])

    assert (padded.shape, padded.scale, padded.log_likelihood) == (fit.shape, fit.scale, fit.log_likelihood)
    assert padded.suspensions == 3


@pytest.mark.parametrize(("time", "failed", "entry", "code"), [*NO_FITS, ([], [], [], "no-failure")])
def test_lives_without_a_maximum_say_why(time, failed, entry, code):
    with pytest.raises(NoFit) as refusal:
        fit_weibull(time, failed, entry=entry)

    assert refusal.value.code == code


def test_groups_without_a_fit_say_why_and_leave_the_others_alone():
    cases = [*NO_FITS, ([4, 9, 15], [1, 1, 0], [0, 0, 0], "")]
    time, failed, entry, codes = zip(*cases, strict=True)
    group = np.repeat(np.arange(len(cases)), [len(times) for times in time])

    fits = fit_weibull_groups(group, np.concatenate(time), np.concatenate(failed), entry=np.concatenate(entry))

    assert tuple(fits.why_no_fit) == codes
    assert fits.shape[-1] == pytest.approx(fit_weibull(time[-1], failed[-1]).shape)
    for column in (fits.shape, fits.scale, fits.covariance, fits.log_likelihood, fits.wald_bounds().scale[0]):
        assert np.isnan(column[:-1]).all()


@pytest.mark.parametrize("truncated", [False, True])
def test_groups_in_any_order_match_single_fits(truncated):
    data = lives(200, truncated=truncated)
    group = np.random.default_rng(2).choice(["pump", "belt", "fan"], 200)

    fits = fit_weibull_groups(group, *data)

    assert fits.group.tolist() == ["belt", "fan", "pump"]
    for index, label in enumerate(fits.group):
        fit = fit_weibull(*(column[group == label] for column in data))
        for name in ("shape", "scale", "covariance", "log_likelihood", "failures", "suspensions"):
            assert_allclose(getattr(fits, name)[index], getattr(fit, name))
        assert_allclose(np.array(fits.wald_bounds().scale)[:, index], fit.wald_bounds().scale)


def test_no_rows_give_no_groups():
    fits = fit_weibull_groups([], [], [], entry=[])

    assert (fits.group.size, fits.covariance.shape, fits.wald_bounds().shape[0].size) == (0, (0, 2, 2), 0)


@pytest.mark.parametrize("group", [[1], [1, np.nan], [1, None], [[1, 2]]])
def test_unusable_group_labels_are_refused(group):
    with pytest.raises(BadData):
        fit_weibull_groups(group, [1, 2], [1, 1])


rows = st.tuples(st.floats(1e-3, 1e4), st.booleans(), st.integers(1, 1000), st.sampled_from([0, 0, 0.1, 0.9, 1]))


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.lists(rows, min_size=1, max_size=8))
def test_any_lives_give_a_true_maximum_or_a_reason(rows):
    time, failed, count, entered = map(np.array, zip(*rows, strict=True))
    data = time, failed, count, time * entered
    fits = fit_weibull_groups(np.zeros(len(time)), *data)
    if fits.why_no_fit[0]:
        with pytest.raises(NoFit):
            fit_weibull(*data)
        return

    fit = fit_weibull(*data)

    def height(shape, scale):
        log_age = np.log(time) - np.log(scale)
        hazard = np.exp(shape * log_age) * (1 - entered**shape)
        return count @ (failed * (np.log(shape / time) + shape * log_age) - hazard)

    assert fit.shape == pytest.approx(fits.shape[0], rel=1e-6)
    with np.errstate(all="ignore"):
        for nudge in (0.99, 1.01):
            assert not height(fit.shape * nudge, fit.scale) > fit.log_likelihood + 1e-6
            assert not height(fit.shape, fit.scale * nudge) > fit.log_likelihood + 1e-6
