"""The weighing of laws and the choice of a policy, against scipy, closed forms and simulations."""

import numpy as np
import pytest
from scipy import integrate, stats

from reliability import engine
from reliability.engine import Structure
from reliability.engine.law_forms import STEP, Family, all_forms
from reliability.engine.policy_choice import rounded
from reliability.engine.policy_rates import PolicyRates
from reliability.engine.quantiles import quantiles
from reliability.engine.scale_likelihood import log_likelihood, weibull_log_likelihood

PRICES = engine.Prices(100, 500)


def renewals(draw, machines=10, span=30_000, seed=0, **columns):
    """`draw(random, machine, fitted_at)` gives a life. A column is a function of the machine."""
    random, rows = np.random.default_rng(seed), []
    for machine in range(1, machines + 1):
        at = 0.0
        while at < span:
            life = draw(random, machine, at)
            rows.append((min(life, span - at), at + life < span, machine, at))
            at += life
    length, failed, machine, begun = map(np.array, zip(*rows, strict=True))
    timed = {"follows_failure": begun > 0, "fitted_at": begun, "entry_as_old": begun}
    return engine.Spells.of(length, failed, machine=machine, **timed, **{n: f(machine) for n, f in columns.items()})


def weibull(shape, scale=8000):
    return lambda random, machine, at: scale * random.weibull(shape)


def choice(posterior, rule=None, machines=1):
    units = [engine.Unit(1 / machines, rule, 1 + machine % 2, machine) for machine in range(1, machines + 1)]
    return engine.Choice(engine.Fleet(posterior, units), PRICES)


def true_cost(law, age):
    return (100 + 400 * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0]


@pytest.mark.parametrize("family", [Family.WEIBULL, Family.LOGNORMAL, Family.EARLY_THEN_WEAR, Family.CHANCE_AND_WEAR])
def test_the_tabulated_likelihood_is_scipys(family):
    forms, steps = all_forms(), np.arange(130, 145)
    row = np.argmin(np.where(forms.family == family, abs(forms.shape - 2.5), np.inf))
    shape, share, mean = forms.shape[row], forms.early_share[row], forms.early_mean[row]
    wear, early, chance = stats.weibull_min(shape), stats.expon(scale=mean or 1), stats.expon(scale=1 / 0.08)
    survival = {
        Family.WEIBULL: wear.sf,
        Family.LOGNORMAL: stats.lognorm(1.1 / shape).sf,
        Family.EARLY_THEN_WEAR: lambda t: share * early.sf(t) + (1 - share) * wear.sf(t),
        Family.CHANCE_AND_WEAR: lambda t: wear.sf(t) * chance.sf(t),
    }[family]
    entry, end, failed = np.array([0, 0, 300, 0, 900]), np.array([400, 1100, 800, 700, 1500]), np.arange(5) < 3

    found = log_likelihood(engine.Spells.of(end - entry, failed, entry=entry), forms, steps)[row]

    for value, scale in zip(found, np.exp(STEP * steps), strict=True):
        density = (survival((end - 0.01) / scale) - survival((end + 0.01) / scale)) / 0.02
        exact = np.log(np.where(failed, density, survival(end / scale)) / survival(entry / scale)).sum()
        assert value == pytest.approx(exact, rel=0.002)


def test_the_closed_form_and_the_residual_likelihood_are_scipys():
    forms, steps, end, failed = all_forms(), np.array([138, 139]), np.array([400, 1100, 800]), [True, True, False]
    law = stats.weibull_min(forms.shape[25], scale=np.exp(138 * STEP))
    known, residual = engine.Spells.of(end, failed), engine.Spells.of(end, failed, is_residual=True)

    closed = weibull_log_likelihood(known, np.zeros(3, int), forms.shape[25:26], steps)[0, 0, 0]

    assert closed == pytest.approx(law.logpdf(end[:2]).sum() + law.logsf(800))
    beyond = integrate.quad(law.sf, 800, 10_000)[0]
    exact = law.logsf(end[:2]).sum() + np.log(beyond) - 3 * np.log(law.mean())
    assert log_likelihood(residual, forms, steps)[25, 0] == pytest.approx(exact, abs=0.01)


@pytest.fixture(scope="module")
def known_law():
    """So many lives that every draw is nearly Weibull(2.5, 1000)."""
    lives = stats.weibull_min(2.5, scale=1000).ppf((np.arange(400) + 0.5) / 400)
    return engine.given_law(engine.Spells.of(lives, True), engine.Weibull(2.5, 1000))


@pytest.mark.parametrize(("interval", "restarts"), [(500, True), (500, False), (1700, False), (6000, False)])
def test_a_policys_rates_are_those_of_a_simulation(known_law, interval, restarts):
    lives = 1000 * np.random.default_rng(1).weibull(2.5, (40_000, 16))
    ran = np.minimum(lives, interval).mean() if restarts else interval
    failures = (lives < interval).mean() if restarts else (lives.cumsum(axis=1) < interval).sum(axis=1).mean()

    events = PolicyRates(known_law).under(
        engine.Rule((interval,), False, restarts), np.full(400, np.log(1000 * 0.8873))
    )

    assert events.failures.mean() == pytest.approx(failures / ran, rel=0.02)
    assert events.renewals.mean() == pytest.approx((1 - failures * restarts) / ran, rel=0.01)


def test_the_break_even_ratio_is_where_the_best_age_saves_three_per_cent(known_law):
    ratio, law = engine.break_even_ratio(choice(known_law).fleet), stats.weibull_min(2.5, scale=1000)

    least = min((1 + (ratio - 1) * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0] for age in range(700, 1400, 25))

    assert least / (ratio / law.mean()) == pytest.approx(0.97, abs=0.004)


def test_advice_is_near_the_optimum_and_its_range_holds_the_truth():
    law, regrets, holds = stats.weibull_min(2.5, scale=8000), [], []
    for seed in range(40):
        found = choice(engine.weigh_lives(renewals(weibull(2.5), seed=seed)))
        cost, (low, high) = (
            true_cost(law, found.best.rule.ages[0]),
            np.quantile(found.present.cost - found.best.cost, [0.05, 0.95]),
        )
        regrets.append(cost / true_cost(law, 3945) - 1)
        holds.append(low <= 500 / law.mean() - cost <= high)

    assert np.mean(regrets) < 0.015
    assert 0.78 <= np.mean(holds) < 1


def test_random_failures_seldom_get_a_plan():
    found = [choice(engine.weigh_lives(renewals(weibull(1), seed=seed))).best for seed in range(30)]

    assert sum(policy is not None for policy in found) <= 1


def test_repeat_visits_are_found_and_hide_no_wear():
    def draw(random, machine, at):
        return random.uniform(24, 72) if at and random.random() < 0.25 else 8000 * random.weibull(2.5)

    posterior = engine.weigh_lives(renewals(draw, span=100_000))

    early = engine.early_failures(posterior)
    assert (early.are_repeats, early.share, early.within) == (
        True,
        pytest.approx(0.25, abs=0.06),
        pytest.approx(72, abs=6),
    )
    assert posterior.visits.mean() == pytest.approx(1 / (1 - early.share), rel=0.04)
    assert posterior.nearest_weibull.shape == pytest.approx(2.5, rel=0.15)


def test_bad_fitting_is_told_from_repeat_visits():
    def draw(random, machine, at):
        return random.exponential(400) if random.random() < 0.2 else 8000 * random.weibull(3)

    early = engine.early_failures(engine.weigh_lives(renewals(draw, 40)))

    assert (early.are_repeats, early.share) == (False, pytest.approx(0.2, abs=0.06))


def test_sites_that_differ_get_their_own_intervals():
    spells = renewals(lambda random, m, at: (4000, 12_000)[m % 2] * random.weibull(3), 20, site=lambda m: 1 + m % 2)

    posterior = engine.weigh_lives(spells)

    assert engine.differing_lives(posterior, Structure.SITES) == pytest.approx({1: 3572, 2: 10_716}, rel=0.15)
    assert choice(posterior, machines=20).best.by_site == pytest.approx({1: 2010, 2: 6030}, rel=0.2)


def test_machines_that_differ_are_named():
    posterior = engine.weigh_lives(renewals(lambda random, m, at: 2000 * 1.2**m * random.weibull(3), span=60_000))

    lives = engine.differing_lives(posterior, Structure.MACHINES)
    assert stats.spearmanr(list(lives), range(10)).statistic > 0.9
    assert lives[1] == pytest.approx(2400 * 0.893, rel=0.2)


def test_a_redesign_is_dated_and_only_later_lives_count():
    posterior = engine.weigh_lives(
        renewals(lambda random, m, at: (3000, 8000)[at > 20_000] * random.weibull(3), span=45_000)
    )

    assert engine.step_in_life(posterior) == pytest.approx((20_000, 2679, 7144), rel=0.15)
    assert posterior.nearest_weibull.scale == pytest.approx(8000, rel=0.15)


def test_clean_records_yield_no_findings():
    for seed in range(15):
        posterior = engine.weigh_lives(renewals(weibull(2.5), seed=seed, site=lambda m: 1 + m % 3), as_old_odds=0.1)

        groups = [engine.differing_lives(posterior, structure) for structure in (Structure.SITES, Structure.MACHINES)]
        assert not any([*groups, engine.early_failures(posterior), engine.step_in_life(posterior), posterior.is_as_old])


def test_recorded_modes_each_get_their_law():
    random = np.random.default_rng(2)
    lives = np.array([random.exponential(9000, 120), 8000 * random.weibull(4, 120)])

    posterior = engine.weigh_lives(engine.Spells.of(lives.min(axis=0), True, mode=lives.argmin(axis=0) + 1))

    assert engine.wearing_modes(posterior) == {1: False, 2: True}
    assert 500 / choice(posterior).never.cost.mean() == pytest.approx(lives.min(axis=0).mean(), rel=0.05)


def test_patches_cost_what_their_simulation_does():
    random, rows, age = np.random.default_rng(3), [], 0.0
    for _ in range(400):
        end, is_patched = 1000 * ((age / 1000) ** 2.5 + random.exponential()) ** 0.4, random.random() < 0.6
        rows.append((age, end - age, is_patched))
        age = end * is_patched
    entry, length, patched = map(np.array, zip(*rows, strict=True))

    posterior = engine.weigh_lives(engine.Spells.of(length, True, entry=entry, is_patched=patched))

    assert choice(posterior).never.failures.mean() == pytest.approx(1 / length.mean(), rel=0.04)


def test_repairs_that_renew_nothing_lead_to_an_overhaul():
    def draw(random, machine, at):
        return 6000 * ((at / 6000) ** 2.2 + random.exponential()) ** (1 / 2.2) - at

    posterior = engine.weigh_lives(renewals(draw, 6), as_old_odds=0.1)
    rule = engine.Choice(engine.Fleet(posterior, [engine.Unit(1, age=30_000)]), engine.Prices(2000, 500)).best.rule

    assert (rule.restarts_at_failure, rule.ages[0]) == (False, pytest.approx(6000 * (4 / 1.2) ** (1 / 2.2), rel=0.2))


def test_a_tight_plan_is_lengthened_by_steps_and_never_stopped():
    spells = engine.Spells.of([*[2000] * 300, 900, 1500], [*[False] * 300, True, True])

    best = choice(engine.weigh_lives(spells), engine.Rule((2000,), False, True)).best

    assert 2000 < best.rule.ages[0] <= 2800


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_of_time_does_not_matter(unit):
    spells = renewals(weibull(2.5))

    scaled = engine.weigh_lives(engine.Spells.of(spells.length * unit, spells.failed), day=24 * unit)

    plain = engine.weigh_lives(engine.Spells.of(spells.length, spells.failed))
    assert choice(scaled).best.rule.ages[0] == pytest.approx(choice(plain).best.rule.ages[0] * unit, rel=0.08)


@pytest.mark.filterwarnings("error")
def test_any_spells_give_finite_costs():
    random = np.random.default_rng(5)
    for _ in range(150):
        size, spread = random.integers(1, 40), random.choice([0, 0.01, 1, 6])
        length, flags = np.exp(random.normal(6, spread, size)), random.random((4, size)) < random.random((4, 1))
        spells = engine.Spells.of(
            length,
            flags[0] | (np.arange(size) == 0),
            entry=flags[1] * length[::-1] * random.choice([0, 1, 1000]),
            follows_failure=flags[2],
            is_patched=flags[3],
            count=random.choice([1, 1, 5000], size),
            fitted_at=np.cumsum(length),
            entry_as_old=np.cumsum(length),
            **{name: random.integers(1, 4, size) for name in ("machine", "site", "mode")},
        )
        posterior = engine.weigh_lives(spells, has_dates_only=random.random() < 0.3, as_old_odds=0.5)
        found = choice(posterior, engine.Rule((400.0,), random.random() < 0.2, random.random() < 0.5), 3)

        assert np.isfinite([found.present.cost, (found.best or found.never).cost]).all()
        assert (engine.break_even_ratio(found.fleet) or 1) >= 0
        assert posterior.nearest_weibull.scale > 0


def test_spells_without_a_failure_or_of_unequal_columns_are_refused():
    with pytest.raises(engine.NoFit, match="no failure"):
        engine.weigh_lives(engine.Spells.of([10, 20], False))
    with pytest.raises(engine.BadData, match="3 time values for 2 rows"):
        engine.Spells.of([10, 20], [True, True, False])


def test_a_pinned_law_is_contradicted_only_by_records_that_do():
    spells = renewals(weibull(3))
    free = engine.weigh_lives(spells)

    found = [engine.contradicts(free, engine.given_law(spells, engine.Weibull(shape, 1))) for shape in (1, 2.6, 8)]

    assert found == [True, False, True]


def test_whole_days_fake_no_wear():
    days = np.unique(np.random.default_rng(6).exponential(2.5, 1200).cumsum().astype(int))
    spells = engine.Spells.of(24 * np.diff(days), True, follows_failure=True)

    assert (engine.has_dates_only(24.0 * days), engine.has_dates_only(24.37 * days)) == (True, False)
    assert engine.fit_weibull(spells.length, spells.failed).shape > 1.25
    assert engine.fit_weibull_to_dates(spells, 24).shape == pytest.approx(1, abs=0.12)
    assert choice(engine.weigh_lives(spells, has_dates_only=True)).best is None


def test_the_renewal_trend_is_standard_normal_in_young_fleets():
    fleets = (renewals(weibull(2.5), 40, 14_000, seed) for seed in range(100))

    deviates = [engine.renewal_trend(fleet, engine.fit_weibull(fleet.length, fleet.failed).life) for fleet in fleets]

    assert (np.mean(deviates), np.std(deviates)) == pytest.approx((0, 0.9), abs=0.3)


def test_a_unit_that_is_only_ever_patched_is_as_old_as_its_machine():
    ends = 4000 * np.random.default_rng(7).exponential(size=60).cumsum() ** (1 / 2.6)
    entry = np.append(0, ends[:-1])

    posterior = engine.weigh_lives(
        engine.Spells.of(ends - entry, True, entry=entry, entry_as_old=entry, is_patched=True)
    )

    assert (posterior.is_as_old, posterior.shapes.mean()) == (True, pytest.approx(2.6, rel=0.2))


def test_modes_are_told_apart_beside_a_few_first_spells_of_unknown_age():
    random = np.random.default_rng(2)
    lives = np.array([random.exponential(9000, 120), 8000 * random.weibull(4, 120)])
    spells = engine.Spells.of(lives.min(axis=0), True, mode=lives.argmin(axis=0) + 1, is_residual=np.arange(120) < 8)

    assert engine.wearing_modes(engine.weigh_lives(spells)) == {1: False, 2: True}


@pytest.mark.parametrize(("shape", "wears"), [(1, False), (2.2, True)])
def test_wear_beyond_a_plans_interval_shows_that_no_renewals_are_hidden(shape, wears):
    spells = renewals(weibull(shape))
    intervals = np.full(len(spells), 300.0)

    assert (engine.misses_renewals(spells, intervals), engine.wears_beyond(spells, intervals)) == (True, wears)


@pytest.mark.parametrize("size", [1, 2, 7, 400])
def test_the_quantiles_are_numpys(size):
    values, shares = np.random.default_rng(8).normal(size=(size, 3)), [0, 0.05, 0.5, 0.98, 1]

    assert quantiles(values, shares) == pytest.approx(np.quantile(values, shares, axis=0))


def test_an_interval_is_rounded_as_a_planner_would_write_it():
    ages = [0.012345, 0.3449, 1.005001, 29.96, 30.4, 994, 996, 2994, 4651, 1.2345e9]

    assert [rounded(age) for age in ages] == [0.0123, 0.34, 1.01, 30, 30, 990, 1000, 2990, 4700, 1.23e9]


def test_sharp_wear_is_found_at_sites_whose_pooled_lives_hide_it():
    spells = renewals(lambda random, m, at: (2000, 9000)[m % 2] * random.weibull(8), site=lambda m: 1 + m % 2)

    assert engine.fit_weibull(spells.length, spells.failed).shape < 2
    assert np.median(engine.weigh_lives(spells).shapes) == pytest.approx(8, rel=0.2)
