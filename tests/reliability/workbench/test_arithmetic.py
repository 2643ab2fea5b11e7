"""What the analyses work out beyond the engine, against calculations by hand."""

import math

import pytest

from reliability.workbench.analyses import ANALYSES

LIFE = {"family": "exponential", "mean": 100}
MACHINE = {"purchase_cost": 1000, "running_costs": [100, 200, 900], "resale_values": [500, 300, 100]}


def result(name, **given):
    return ANALYSES[name].of(given).result


def test_the_life_cycle_cost_is_the_present_value_of_the_economic_life():
    present = 1000 + 100 / 1.1 + (200 - 300) / 1.21

    found = result("economic-life", **MACHINE, discount_rate=0.1)

    assert (found.years, found.life_cycle_cost) == (2, pytest.approx(present))
    assert found.adverse_minimum == pytest.approx(present / (1 / 1.1 + 1 / 1.21) - 100)


def test_a_challenger_costs_the_average_of_its_own_best_life():
    challenger = {"purchase_cost": 800, "first_year_cost": 20, "yearly_rise": 100}

    decision = result("economic-life", **MACHINE, age=1, challenger=challenger).decision

    assert (decision.keeping_cost, decision.replacing_cost) == (500 + 200 - 300, (800 + 20 + 120 + 220 + 320) / 4)
    assert not decision.keep


def test_a_crew_costs_its_wages_and_the_machines_that_are_down():
    # With one repairer, 0, 1 and 2 machines are down as 1 : 1 : 1/2. With two, each is down a third of the time.
    found = result("crew-size", machines=2, failure_rate=0.5, repair_rate=1, wage=10, downtime_cost=30)

    assert [option.cost_rate for option in found.options] == pytest.approx([30 * 0.8 + 10, 30 * 2 / 3 + 20])
    assert [option.utilisation for option in found.options] == pytest.approx([0.6, 1 / 3])
    assert found.crew == 1


def test_staff_is_rounded_up_by_trade_and_a_higher_norm_needs_fewer():
    trades, rounds = [{"trade": "Fitter", "hours": 4200}], {"machines": 50, "shifts": 3, "machines_per_worker": 40}

    found = result("staffing", trades=trades, rounds=rounds, hours_per_worker=1600, norm_coefficient=1.25)

    assert ([trade.needed for trade in found.trades], found.workers) == ([2.1, 3.75], 3 + 4)


def test_own_staff_and_a_contractor_cost_the_same_at_the_break_even():
    found = result("outsourcing", fixed_cost=6000, own_job_cost=100, contractor_job_cost=400, jobs=20)

    assert (found.break_even_jobs, found.own_cost, found.contractor_cost) == (20, 8000, 8000)


def test_the_house_of_quality_weighs_by_importance_and_ties_share_a_rank():
    found = result("quality-function", importance=[3, 1], relations=[[1, 9, 3], [9, 0, 3]], ratings=[[4, 2], [0, 6]])

    assert (found.technical_importance, found.ranks, found.scores) == ([12, 27, 12], [2, 1, 2], [3, 3])
    assert found.shares == pytest.approx([12 / 51, 27 / 51, 12 / 51])


def test_the_forecast_mttr_weighs_repair_times_by_count_and_failure_rate():
    seals, motor = {"count": 3, "failure_rate": 0.01, "repair_time": 2}, {"failure_rate": 0.02, "repair_time": 12}

    found = result("maintainability", components=[seals, motor], within=9)

    assert found.forecast_mttr == pytest.approx((0.03 * 2 + 0.02 * 12) / 0.05)
    assert (found.maintainability, found.nine_in_ten) == pytest.approx((1 - math.exp(-9 / 6), 6 * math.log(10)))


def test_inspections_of_an_exponential_life_are_evenly_spaced():
    found = result("inspection-schedule", life=LIFE, preventive_cost=100, corrective_cost=500, inspection_cost=16)

    assert found.probability == pytest.approx(0.2)
    assert found.times[:3] == pytest.approx([-100 * math.log(0.8**n) for n in (1, 2, 3)])
    assert found.cost_rate == pytest.approx((5 * 16 + 0.8 * 100 + 0.2 * 500) / 100)


def test_monitoring_costs_its_share_of_the_equipment_over_the_life_that_is_used():
    monitoring = {"equipment_cost": 2000, "service_life": 5000, "cost_per_life": 20, "life_used": 0.8}

    found = result("policy-comparison", life=LIFE, preventive_cost=100, corrective_cost=500, monitoring=monitoring)

    assert found.cost_rates == pytest.approx({"corrective": 5, "systematic": 5, "conditional": (100 + 40 + 20) / 80})


def test_two_rows_of_one_mode_keep_their_own_ratings_in_the_worksheet():
    leak = {"mode": "Leak", "occurrence": 2, "detection": 3}
    modes = [leak | {"severity": 1, "action": "Wipe"}, leak | {"severity": 9, "action": "Guard"}]
    analysis = ANALYSES["fmeca"].of({"modes": modes})

    worksheet = analysis.present(analysis.result).tables[0]

    assert [row[1:6] for row in worksheet.rows] == [["Guard", "9", "2", "3", "54"], ["Wipe", "1", "2", "3", "6"]]
