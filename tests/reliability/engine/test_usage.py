import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks import spares
from reliability import engine
from reliability.engine.usage import MONTH, Usage


def level_of(mass, covered=0.99):
    return int(np.searchsorted(np.cumsum(mass), covered))


def by_month(use):
    return engine.weigh_usage(*spares.single_units(np.array(use)), MONTH * len(use))


def mean_of(mass):
    return mass @ np.arange(len(mass))


def test_one_account_of_single_units_is_negative_binomial():
    one = np.ones(1)
    usage = Usage(one, 3 * one, 2 * one, 10 * one, sizes=one, size_chances=one, set_size=1)
    ratio = 2 * (1 + 2 / 10)

    mass = usage.demand(2 * MONTH)

    assert mass[:30] == pytest.approx(stats.nbinom.pmf(np.arange(30), 6 / (ratio - 1), 1 / ratio), abs=1e-8)


def test_lumpy_and_drifting_demand_runs_out_as_often_as_stated():
    series, methods = spares.simulated(parts=700, months=27), dict(spares.methods())

    ours, constant = (spares.score(series, methods[f"{name}, single units"]) for name in ("ours", "constant rate"))

    stated, seen, cost = np.mean(list(ours.values()), axis=0)
    assert seen == pytest.approx(stated, rel=0.4)
    assert cost < 0.9 * np.mean(list(constant.values()), axis=0)[2]


@pytest.mark.parametrize(("every", "size", "most"), [(7, 1, 7), (7, 10, 70), (1, 1, 36), (MONTH, 4, 8)])
def test_a_regular_demand_is_not_overstocked(every, size, most):
    days_ago = np.arange(0.5, 730, every)

    mass = engine.weigh_usage(days_ago, np.full(len(days_ago), size), 730).demand(30)

    assert 30 / every * size <= level_of(mass) <= most


def test_a_steady_random_demand_gets_about_the_poisson_level():
    random = np.random.default_rng(2)

    levels = [level_of(by_month(random.poisson(5, 24)).demand(MONTH)) for _ in range(50)]

    assert np.mean(levels) == pytest.approx(stats.poisson.ppf(0.99, 5), abs=1.5)


def test_uneven_months_need_more_than_even_ones():
    assert level_of(by_month([0, 0, 12] * 8).demand(30)) > 2 * level_of(by_month([4] * 24).demand(30))


def test_recent_months_count_most():
    rising, falling = by_month([1] * 16 + [8] * 8), by_month([8] * 8 + [1] * 16)

    assert rising.daily_use > 2.5 * falling.daily_use


def test_a_short_history_leaves_more_doubt():
    (short_low, short_high), (low, high) = (by_month([2, 5, 3] * n).daily_use_bounds(0.9) for n in (1, 8))

    assert short_low < low < 10 / 3 / MONTH < high < short_high


@pytest.mark.parametrize("days", [0, 1, 30, 3650])
@pytest.mark.parametrize("sizes", [[1, 1, 2], [0.25, 1.5, 0.1], [4, 8, 4], [900, 2501, 40]])
def test_the_mean_is_kept_for_any_lead_time_and_size(days, sizes):
    usage = engine.weigh_usage([5, 200, 420], sizes, 500)

    assert mean_of(usage.demand(days)) == pytest.approx(days * usage.daily_use, rel=1e-3)


def test_sets_are_needed_whole():
    mass = engine.weigh_usage([5, 200, 420], [4, 8, 4], 500).demand(60)

    assert mass[::4].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("days_ago", "sizes", "days"), [([], [], 30), ([1], [0], 30), ([-1], [1], 30), ([1], [1], 0), ([1], [1e9], 30)]
)
def test_impossible_use_is_refused(days_ago, sizes, days):
    with pytest.raises(engine.BadData):
        engine.weigh_usage(days_ago, sizes, days).demand(30)


def test_an_assumed_life_is_tempered_as_bayes_rule_says():
    scale = 1000 / engine.Weibull(2.5, 1).mean

    def posterior(factor):
        survived = 3 * ((1500 / scale) ** 2.5 - (500 / scale) ** 2.5)
        return stats.gamma.pdf(factor, 2, scale=1 / 2) * np.exp(-factor * survived)

    life = engine.temper_life(1000, 2.5, [1500], [500], [3]).life

    factor = integrate.quad(lambda f: f * posterior(f), 0, 20)[0] / integrate.quad(posterior, 0, 20)[0]
    assert (scale / life.scale) ** 2.5 == pytest.approx(factor)


def test_the_demand_of_an_assumed_life_allows_for_its_doubt():
    assumed = engine.temper_life(1000, 1, [], [])
    expected = stats.nbinom.pmf(np.arange(6), 2, 2 / 2.5)

    assert assumed.constant_rate_demand(500)[:6] == pytest.approx(expected)
    assert assumed.demand(lambda life: engine.renewal_demand(life, [0], 500))[:6] == pytest.approx(expected, abs=1e-3)
