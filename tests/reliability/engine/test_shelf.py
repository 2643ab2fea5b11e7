import math

import numpy as np
import pytest
from scipy import stats

from reliability import engine


def simulate(minimum, pack, sizes, jobs_a_lead_time, jobs=60_000):
    """Follow the reorder list's rule. Gives the share of units met at once, the share of time short, and the stock."""
    random = np.random.default_rng(minimum)
    times, taken = np.cumsum(random.exponential(1 / jobs_a_lead_time, jobs)), random.choice(sizes, jobs)
    position, ordered = minimum, []
    for size in taken.tolist():
        ordered.append(pack * math.ceil(max(minimum - position + size, 0) / pack))
        position += ordered[-1] - size
    received, used = np.append(0, np.cumsum(ordered)), np.append(0, np.cumsum(taken))

    def stock(at):
        return minimum + received[np.searchsorted(times + 1, at)] - used[np.searchsorted(times, at)]

    looks = stock(random.uniform(0, times[-1], jobs))
    return taken[stock(times) >= taken].sum() / taken.sum(), np.mean(looks < 0), looks.clip(0).mean()


@pytest.mark.parametrize(
    ("minimum", "pack", "sizes", "set_size"),
    [(3, 1, [1], 1), (1, 10, [1], 1), (0, 5, [1], 1), (9, 1, [1, 2, 6], 1), (6, 12, [1, 2, 6], 1), (8, 10, [4, 8], 4)],
)
def test_the_shelf_matches_a_simulated_store(minimum, pack, sizes, set_size):
    shelf = engine.Shelf(engine.compound_demand(2, sizes), pack, set_size)

    stated = shelf.fill_rate(minimum), shelf.stockout_probability(minimum), shelf.surplus(minimum)

    assert stated == pytest.approx(simulate(minimum, pack, sizes, 2), abs=0.01, rel=0.015)


def test_a_poisson_need_is_met_if_fewer_came_before_it():
    shelf = engine.Shelf(engine.poisson_demand(0.4))

    assert shelf.fill_rate([0, 1, 2, 500]) == pytest.approx(stats.poisson.cdf([-1, 0, 1, 499], 0.4))


@pytest.mark.parametrize("pack", [1, 3, 10, 200])
def test_the_level_is_the_cheapest_over_a_pack(pack):
    demand = engine.poisson_demand(6)
    costs = [np.mean([engine.stock_cost(demand, level + n, 1, 50) for n in range(pack)]) for level in range(30)]

    best = engine.optimal_stock(demand, 1, 50, pack=pack)

    assert (best.level, best.cost) == (np.argmin(costs), pytest.approx(min(costs)))


@pytest.mark.parametrize("pack", [1, 6, 10**9])
def test_the_level_is_a_whole_number_of_sets(pack):
    best = engine.optimal_stock(engine.poisson_demand(5), 1, 99, pack=pack, set_size=4)

    assert not (best.levels % 4).any()
    assert best.cost == best.costs.min()


@pytest.mark.parametrize("pack", [0, -1, 2.5])
def test_a_pack_is_a_whole_number(pack):
    with pytest.raises(engine.BadData):
        engine.Shelf([1], pack)
