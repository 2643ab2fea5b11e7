import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from reliability import engine
from reliability.engine import Exponential, Gate, Group, Lognormal, System, UnitKind, Weibull

pytestmark = pytest.mark.filterwarnings("error")

PUMP = UnitKind("pump", Exponential(100), Exponential(10))


def simulated(system):
    return engine.simulate(system, 40_000, 20, 1, 0.999, lambda share: None)


def test_the_pair_has_its_closed_forms_in_all_three_solvers():
    closed = {1: 1 - 0.02 / 1.22, 2: 1 - (1 / 11) ** 2}

    for crews, name in ((1, "one_crew"), (2, "two_crews")):
        system = System(Group(1, [0, 1]), [PUMP, PUMP], crews)
        low, high = simulated(system).bounds
        assert engine.redundant_pair(0.01, 0.1)[name].availability == pytest.approx(closed[crews])
        assert engine.markov_availability(system).availability == pytest.approx(closed[crews])
        assert low < closed[crews] < high


@pytest.mark.parametrize(
    "system",
    [
        System(Group(1, [0, 1], is_standby=True), [PUMP] * 2, 1),
        System(
            Group(2, [Group(2, [0, 1, 2]), 3]), [PUMP] * 3 + [UnitKind("fan", Exponential(300), Exponential(10))], 1
        ),
        System(Group(2, [0, 1]), [PUMP, UnitKind("mill", Weibull(3, 200), Lognormal(2, 0.5))]),
    ],
    ids=["standby", "two of three with one crew", "any laws in series"],
)
def test_the_simulation_agrees_with_the_markov_model(system):
    exact, found = engine.markov_availability(system), simulated(system)

    assert found.bounds[0] < exact.availability < found.bounds[1]
    assert found.losses == pytest.approx(exact.losses, rel=0.15)


def test_a_cold_standby_has_its_closed_form():
    found = engine.markov_availability(System(Group(1, [0, 1], is_standby=True), [PUMP] * 2, 1))

    assert found.availability == pytest.approx(1.1 / 1.11)


def test_without_a_spare_each_repair_waits_for_the_delivery():
    waiting, stocked = (UnitKind("seal", Exponential(100), Exponential(10), spares, 40) for spares in (0, 50))

    assert simulated(System(Group(1, [0]), [waiting])).availability == pytest.approx(100 / 150, abs=0.01)
    assert simulated(System(Group(1, [0]), [stocked])).availability == pytest.approx(100 / 110, abs=0.01)


def test_a_two_state_model_is_the_repairable_item_and_a_pair_has_its_mttf():
    item, pair = np.array([[0, 0.01], [0.1, 0]]), np.array([[0, 0.02, 0], [0.1, 0, 0.01], [0, 0.1, 0]])

    curve = engine.distributions(item, np.array([1, 0]), 30, 3)[:, 0]

    assert curve == pytest.approx(engine.Repairable(100, 10).availability([0, 10, 20, 30]))
    assert engine.mean_time_to_failure(pair, np.array([True, True, False]), 0) == pytest.approx(0.13 / 0.0002)


def test_a_chain_with_two_ends_has_no_one_long_run():
    assert engine.steady_state(np.array([[0, 0.5, 0.5], [0, 1, 0], [0, 0, 1]])) is None
    assert engine.steady_state(np.array([[0.5, 0.5], [0, 1]])).tolist() == [0, 1]


def test_crew_size_is_exact_for_a_thousand_machines():
    weights = [Fraction(1)]
    for down in range(1, 1001):
        weights.append(weights[-1] * Fraction(1001 - down, 10 * min(down, 80)))

    found = engine.machines_down(1000, 0.01, 0.1)

    assert found[79] == pytest.approx(float(sum(n * w for n, w in enumerate(weights)) / sum(weights)), rel=1e-9)
    assert found[-1] == pytest.approx(1000 / 11)


def random_tree(seed, events, gates, repeats):
    chance, names = random.Random(seed), [f"e{n}" for n in range(events)]
    free, tree = list(names), {}
    for number in range(gates):
        taken = [
            free.pop(0) for _ in range(len(free) if number == gates - 1 else min(chance.randint(2, 4), len(free) - 1))
        ]
        inputs = list(dict.fromkeys(taken + chance.sample(names, chance.random() < repeats))) or names[:1]
        tree[f"g{number}"] = Gate(chance.choice([1, 1, len(inputs), (len(inputs) + 1) // 2]), inputs)
        free.append(f"g{number}")
    return f"g{gates - 1}", tree, {name: chance.uniform(0.01, 0.4) for name in names}


@pytest.mark.parametrize("seed", range(12))
def test_a_tree_with_repeats_matches_the_sum_over_all_states(seed):
    top, gates, events = random_tree(seed, 9, 5, 0.9)

    def happens(name, failed):
        return (
            sum(happens(child, failed) for child in gates[name].inputs) >= gates[name].needed
            if name in gates
            else name in failed
        )

    solved = engine.solve_tree(top, gates, events)

    states = [
        set(failed) for size in range(10) for failed in itertools.combinations(events, size) if happens(top, failed)
    ]
    minimal = [failed for failed in states if not any(other < failed for other in states)]
    assert solved.probability == pytest.approx(
        sum(math.prod(p if n in failed else 1 - p for n, p in events.items()) for failed in states)
    )
    assert (solved.cut_set_count, len(solved.cut_sets)) == (len(minimal), min(len(minimal), 50))
    assert all(set(cut_set.events) in minimal for cut_set in solved.cut_sets)
    first = solved.importance[0]
    without = engine.solve_tree(top, gates, events | {first.event: 0}).probability
    assert first.criticality == pytest.approx(1 - without / solved.probability)


def test_a_large_tree_is_solved_without_listing_its_cut_sets():
    events = {f"e{n}": 0.4 for n in range(200)}

    vote = engine.solve_tree("vote", {"vote": Gate(100, list(events))}, events)

    assert (vote.probability, vote.cut_set_count) == (pytest.approx(stats.binom.sf(99, 200, 0.4)), math.comb(200, 100))
    assert 0 < engine.solve_tree(*random_tree(1, 200, 95, 0.2)).probability < 1


def test_a_cycle_is_named():
    with pytest.raises(engine.BadData, match="b > c > b"):
        engine.solve_tree("a", {"a": Gate(1, ["b"]), "b": Gate(1, ["c"]), "c": Gate(1, ["b"])}, {})


def test_a_line_is_scipys_even_far_from_zero():
    x = 2000 + np.arange(15.0)
    y = 3 * x + np.random.default_rng(1).normal(0, 4, 15)

    fit, twin = engine.regress(x, y, 1), stats.linregress(x, y)

    assert (*fit.coefficients, *fit.standard_errors) == pytest.approx(
        (twin.intercept, twin.slope, twin.intercept_stderr, twin.stderr)
    )
    assert (fit.f_probability, fit.jarque_bera) == pytest.approx(
        (twin.pvalue, stats.jarque_bera(fit.residuals).statistic)
    )
    assert engine.regress(x, y, 2).coefficients == pytest.approx(np.polyfit(x, y, 2)[::-1], rel=1e-5)
    assert engine.predict(x, y, 1, np.array([2020.0]), 0.9)[0, 2] == pytest.approx(engine.fit_wear(x, y).value(2020, 1))


def test_the_annual_cost_is_the_annuity_of_the_present_value():
    running, resale = np.array([100.0, 200]), np.array([600.0, 300])

    present = 1000 + 100 / 1.1 + (200 - 300) / 1.21

    assert engine.annual_costs(1000, running, resale, 0.1) == pytest.approx([600, present * 0.1 / (1 - 1.1**-2)])
    assert engine.annual_costs(1000, running, resale, 0) == pytest.approx([500, 500])
