import pytest

from equipment import services
from equipment.models import Supplier
from reliability.assessments.storage import stored_lives
from tests.plant import add_component, add_machine, add_part, assess, fit, report

pytestmark = pytest.mark.django_db


def lives(assessment, *columns):
    return stored_lives(assessment)[["time", *columns]].tolist()


def test_each_stoppage_ends_a_life_and_the_rest_is_a_suspension(pump):
    report(pump, 1000, 1010)
    report(pump, 4010, 4040)

    assert lives(assess(pump), "failed") == [(1000, True), (3000, True), (5960, False)]


@pytest.mark.parametrize("second_begins", [1005, 1010])
def test_failures_that_overlap_or_touch_are_one_stoppage(pump, second_begins):
    report(pump, 1000, 1010)
    report(pump, second_begins, 1020)

    found = assess(pump)

    assert (found.failures, found.mttr) == (1, 20)


def test_an_unknown_downtime_has_no_length_and_stays_out_of_mttr(pump):
    report(pump, 1000)
    report(pump, 2000, 2008)

    found = assess(pump)

    assert (found.failures, found.mttr, found.operating_time) == (2, 8, 9992)


def test_a_machine_that_is_still_down_does_not_age():
    machine = add_machine()
    report(machine, 700, ongoing=True)

    found = assess(machine)

    assert (found.operating_time, found.suspensions, found.mttr) == (700, 0, None)


def test_a_machine_that_runs_half_the_week_ages_half_as_fast():
    machine = add_machine(until=1000, hours_per_week=84)
    report(machine, 400, 500)

    assert lives(assess(machine)) == [(200,), (250,)]


def test_without_a_known_start_the_first_stoppage_is_not_counted():
    machine = add_machine(commissioned=None, until=1000)
    report(machine, 100, 110)
    report(machine, 400, 420)

    found = assess(machine)

    assert lives(found, "usable") == [(290, True), (580, True)]
    assert (found.failures, found.mttr) == (1, 20)


def test_a_life_of_unknown_starting_age_counts_for_mtbf_but_not_for_the_fit():
    machine = add_machine(since=500, until=1500)
    report(machine, 700, 700)

    found = assess(machine)

    assert lives(found, "usable") == [(200, False), (800, True)]
    assert (found.mtbf, found.fitted_failures, found.missing["life"]) == (1000, 0, "unknown-ages")


def test_records_outside_the_stated_observation_move_its_edges():
    machine = add_machine(since=500, until=1000)
    report(machine, 300, 310)
    report(machine, 2000, 2010)

    found = assess(machine)

    assert (found.failures, found.operating_time) == (2, 1690)


def test_observation_ends_at_retirement():
    assert assess(add_machine(retired=4000)).operating_time == 4000


def test_another_components_stoppage_only_stops_the_clock(pump):
    seal, motor = add_component("SEAL"), add_component("MOTOR")
    report(pump, 1000, 1100, component=motor)
    report(pump, 3000, 3010, component=seal)

    found = assess(pump.equipment_type, seal)

    assert lives(found, "failed") == [(2900, True), (6990, False)]
    assert found.mttr == 10


def test_a_type_pools_its_machines(pump):
    other = add_machine("P-2", until=5000)
    report(pump, 1000, 1000)
    report(other, 2000, 2000)

    found = assess(pump.equipment_type)

    assert (found.failures, found.suspensions, found.mtbf) == (2, 2, 7500)


def test_a_part_ages_on_its_machines_clock_unless_its_hours_are_known(pump):
    bearing = add_part()
    report(pump, 500, 600)
    fit(bearing, pump, 0, 1000)
    fit(bearing, pump, 1000, 3000, "preventive", operating_hours=1234)
    fit(bearing, pump, 3000, quantity=4)

    assert lives(assess(bearing), "failed", "count") == [(900, True, 1), (1234, False, 1), (7000, False, 4)]


def test_a_part_fitted_before_observation_enters_at_the_age_it_had():
    machine, bearing = add_machine(since=2000, until=9000), add_part()
    fit(bearing, machine, 500, 6000)

    found = assess(bearing)

    assert lives(found, "entry") == [(5500, 1500)]
    assert found.mtbf == 4000


def test_a_part_is_also_assessed_by_supplier(pump):
    bearing = add_part()
    cheap, dear = (services.suppliers.save(Supplier(code=code, name=code), by=None) for code in "AB")
    fit(bearing, pump, 0, 1000, supplier=cheap)
    fit(bearing, pump, 1000, 8000, supplier=dear)

    assert [assess(bearing, supplier=supplier).mtbf for supplier in (cheap, dear, None)] == [1000, 7000, 4000]
