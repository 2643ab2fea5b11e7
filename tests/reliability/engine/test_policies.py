import numpy as np
import pytest
from scipy import integrate, optimize, stats

from reliability import engine
from reliability.engine import Exponential, Lognormal, Normal, RepairCosts, Uniform, Weibull

pytestmark = pytest.mark.filterwarnings("error")

COSTS = RepairCosts(1, 5)
WEARING = [Weibull(2.5, 1000), Weibull(1.8, 600, 300), Normal(1000, 200), Lognormal(7, 0.3), Uniform(200, 1500)]
SEARCHES = {
    "age": lambda life: engine.age_replacement(life, COSTS),
    "block": lambda life: engine.block_replacement(life, COSTS),
    "minimal repair": lambda life: engine.minimal_repair(life, COSTS),
    "profit": lambda life: engine.inspection_profit(life, 30 / life.mean, 1, 5),
    "hidden": lambda life: engine.hidden_failure_cost(life, 1, 90 / life.mean, 5),
}


@pytest.mark.parametrize("search", SEARCHES.values(), ids=list(SEARCHES))
@pytest.mark.parametrize("life", WEARING, ids=str)
def test_no_other_interval_costs_less_and_the_unit_changes_nothing(life, search):
    best = search(life)

    assert best.cost(best.interval * np.geomspace(0.05, 3, 500)).min() >= best.cost_rate - 1e-9 * abs(best.cost_rate)
    for factor in (1e-7, 1e6):
        assert search(engine.stretched(life, factor)).interval == pytest.approx(factor * best.interval, rel=1e-4)


def test_the_best_age_is_the_one_that_scipy_finds():
    law = stats.lognorm(0.3, 0, np.exp(7))

    twin = optimize.minimize_scalar(
        lambda t: (1 + 4 * law.cdf(t)) / integrate.quad(law.sf, 0, t)[0], bounds=(100, 2000)
    )

    best = engine.age_replacement(Lognormal(7, 0.3), COSTS)
    assert (best.interval, best.cost_rate) == pytest.approx((twin.x, twin.fun), rel=1e-5)


@pytest.mark.parametrize("solve", [engine.age_replacement, engine.block_replacement, engine.minimal_repair])
@pytest.mark.parametrize("life", [Exponential(1e-3), Exponential(1e6), Weibull(0.8, 1000), Lognormal(5, 2)], ids=str)
def test_without_wear_out_the_answer_is_to_run_to_failure(life, solve):
    assert solve(life, COSTS).interval is None


def test_planned_work_that_costs_as_much_as_a_failure_never_pays():
    assert engine.age_replacement(Weibull(4, 10), RepairCosts(5, 5)).interval is None


@pytest.mark.parametrize("shape", [1.001, 1.5, 9])
def test_minimal_repair_has_its_closed_form(shape):
    best = engine.minimal_repair(Weibull(shape, 70), COSTS)

    assert best.interval == pytest.approx(70 * (0.2 / (shape - 1)) ** (1 / shape), rel=1e-4)


def test_the_renewal_function_has_its_closed_forms():
    times = np.array([0.001, 0.5, 4, 7.5])

    assert engine.renewal_function(Uniform(0, 8))(times) == pytest.approx(np.expm1(times / 8), rel=1e-3)
    assert engine.renewal_function(Exponential(2))(9 * times) == pytest.approx(4.5 * times, rel=1e-3)


def test_the_inspections_of_an_exponential_life_have_a_closed_form():
    intervals = np.array([0.01, 3, 500])

    assert engine.inspections_in_a_life(Exponential(50), intervals) == pytest.approx(-1 / np.expm1(-intervals / 50))


def test_an_inspection_that_costs_more_than_it_can_save_is_refused():
    with pytest.raises(engine.BadData, match="cannot pay"):
        engine.inspection_probability(4, COSTS)


def test_a_repair_pool_and_separate_stores_follow_poisson(api):
    given = {"life": {"family": "exponential", "mean": 100}, "horizon": 150, "units": 6, "service_level": 0.9}

    found = api.post("/api/v1/analyses/stock-service/", given | {"repair_time": 40, "units_per_machine": 2}).json()

    levels = (found["level"], found["separate_total"], found["repair_pool"]["level"])
    assert levels == (stats.poisson.ppf(0.9, 9), 3 * stats.poisson.ppf(0.9, 3), stats.poisson.ppf(0.9, 2.4))
