import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from reliability.engine import BadData, Weibull

pytestmark = pytest.mark.filterwarnings("error")
AGES = np.array([0.01, 3.0, 40.0, 55.0])


@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 20])
def test_weibull_agrees_with_scipy(shape):
    life, reference = Weibull(shape, 50), stats.weibull_min(shape, scale=50)

    assert_allclose(life.reliability(AGES), reference.sf(AGES))
    assert_allclose(life.unreliability(AGES), reference.cdf(AGES))
    assert_allclose(life.density(AGES), reference.pdf(AGES))
    assert_allclose(life.hazard(AGES), reference.pdf(AGES) / reference.sf(AGES))
    assert_allclose(life.cumulative_hazard(AGES), -reference.logsf(AGES))
    assert_allclose(life.quantile([0, 0.1, 0.99, 1]), reference.ppf([0, 0.1, 0.99, 1]))
    assert life.mean == pytest.approx(reference.mean())


@pytest.mark.parametrize("shape", [0.3, 2.5, 500])
def test_mean_uptime_is_the_integral_of_reliability(shape):
    life = Weibull(shape, 50)

    assert_allclose(life.mean_uptime(AGES), [integrate.quad(life.reliability, 0, age)[0] for age in AGES], rtol=1e-6)


@pytest.mark.parametrize("shape", [0.3, 1, 4])
def test_remaining_life_follows_from_the_ratio_of_reliabilities(shape):
    life, ages = Weibull(shape, 50), np.append(AGES, 0)
    chance = life.conditional_unreliability(7, ages)

    assert_allclose(chance, 1 - life.reliability(ages + 7) / life.reliability(ages))
    assert_allclose(life.conditional_quantile(chance, ages), 7)


def test_a_constant_rate_forgets_any_age():
    life = Weibull(1, 50)

    assert life.conditional_unreliability(5, age=1e30) == pytest.approx(life.unreliability(5))
    assert life.conditional_quantile(0.5, age=1e30) == pytest.approx(life.quantile(0.5))


def test_extreme_ages_give_the_limits():
    life = Weibull(20, 1)

    assert life.reliability([-1, 0, 1e300]).tolist() == [1, 1, 0]
    assert life.density([-1, 0, 1e300]).tolist() == [0, 0, 0]
    assert life.conditional_unreliability([0, 1], age=1e300).tolist() == [0, 1]
    assert Weibull(0.5, 1).hazard(0) == np.inf


def test_a_number_in_gives_a_number_out():
    life = Weibull(2, 10)

    assert all(
        isinstance(method(0.5), float) for method in (life.reliability, life.density, life.hazard, life.quantile)
    )


@pytest.mark.parametrize(("shape", "scale"), [(0, 1), (1, -1), (np.nan, 1), (1, np.inf), (None, 1)])
def test_impossible_parameters_are_refused(shape, scale):
    with pytest.raises(BadData):
        Weibull(shape, scale)


def test_a_probability_above_one_has_no_quantile():
    with pytest.raises(BadData, match="between 0 and 1"):
        Weibull(2, 10).quantile(1.5)
