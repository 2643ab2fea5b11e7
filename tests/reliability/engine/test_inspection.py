import math

import pytest

from reliability import engine

LIFE = engine.Exponential(100)
# Over an interval of 50.
FAILING = 1 - math.exp(-0.5)
UPTIME = 100 * FAILING


def test_an_interval_earns_while_the_unit_works_and_pays_for_a_repair_only_if_it_failed():
    best = engine.inspection_profit(LIFE, profit_rate=3, inspection_cost=7, repair_cost=40)

    assert -best.cost(50.0) == pytest.approx((3 * UPTIME - 40 * FAILING - 7) / 50)


def test_a_hidden_failure_costs_the_time_until_it_is_found():
    best = engine.hidden_failure_cost(LIFE, inspection_cost=7, undetected_rate=3, repair_cost=40)

    assert best.cost(50.0) == pytest.approx((7 + 3 * (50 - UPTIME) + 40 * FAILING) / 50)
