import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from reliability.engine import Capped, Exponential, Lognormal, Normal, Uniform, Weibull, life_from, stretched

pytestmark = pytest.mark.filterwarnings("error")

TWINS = [
    (Weibull(0.7, 30, 5), stats.weibull_min(0.7, 5, 30)),
    (Exponential(40), stats.expon(0, 40)),
    (Normal(40, 25), stats.norm(40, 25)),
    (Lognormal(3, 0.8), stats.lognorm(0.8, 0, np.exp(3))),
    (Uniform(10, 90), stats.uniform(10, 80)),
]
each_law = pytest.mark.parametrize(("life", "twin"), TWINS, ids=[life.law()["family"] for life, _ in TWINS])
AGES = np.array([1.0, 12, 35, 80])


@each_law
def test_a_law_is_scipys(life, twin):
    assert_allclose(life.reliability(AGES), twin.sf(AGES))
    assert_allclose(life.density(AGES), twin.pdf(AGES))
    assert_allclose(life.quantile([0.2, 0.99]), twin.ppf([0.2, 0.99]))
    assert_allclose(life.conditional_unreliability(7, AGES), 1 - twin.sf(AGES + 7) / twin.sf(AGES))
    assert_allclose(life.conditional_quantile(0.5, AGES), twin.isf(twin.sf(AGES) / 2) - AGES)


@each_law
def test_uptime_and_remaining_life_are_integrals_of_reliability(life, twin):
    def area(low, high):
        return integrate.quad(twin.sf, low, high, points=[5, 10, 90], limit=200)[0]

    assert_allclose(life.mean_uptime(AGES), [area(0, age) for age in AGES], rtol=1e-6)
    assert life.mean == pytest.approx(area(0, 9000), rel=1e-6)
    assert_allclose(life.mean_remaining(AGES), [area(age, 9000) / twin.sf(age) for age in AGES], rtol=1e-5)


@each_law
def test_a_law_survives_its_naming_and_stretches(life, twin):
    assert life_from(life.law()) == life
    assert_allclose(stretched(life, 3).reliability(3 * AGES), twin.sf(AGES))


def test_a_capped_life_ends_at_its_cap():
    life = Capped(Exponential(40), 30)

    assert life.mean == pytest.approx(40 * (1 - np.exp(-0.75)))
    assert_allclose(life.conditional_unreliability(10, [0, 25, 50]), [1 - np.exp(-0.25), 1, 1])
