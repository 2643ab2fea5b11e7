from itertools import pairwise

import pytest

from cmms.demo.catalogue.layout import MACHINES, first_machines
from cmms.demo.catalogue.specs import Repairable
from cmms.demo.catalogue.terms import KEEP_THE_AGE
from cmms.demo.history import FAILURE
from cmms.demo.simulation import sized, true_to_catalogue
from reliability.engine import fit_weibull


def failures_of(simulation, machine):
    return [renewal for renewal in simulation.history(machine) if renewal.reason == FAILURE]


@pytest.mark.parametrize(
    ("machines", "failures"), [(1, 0), (1, 1), (1, 3000), (7, 2), (60, 0), (60, 2), (61, 5), (130, 777), (200, 9001)]
)
@pytest.mark.parametrize("seed", [0, -3])
def test_a_sized_plant_has_exactly_the_machines_and_failures_asked_for(machines, failures, seed):
    quarries = list(sized(machines, failures, seed))

    assert sum(len(quarry.machines) for quarry in quarries) == machines
    assert sum(len(failures_of(quarry, machine)) for quarry in quarries for machine in quarry.machines) == failures


def test_an_assembly_never_comes_without_its_parent():
    for count in range(1, len(MACHINES) + 1):
        machines = first_machines(count)
        assert {machine.parent for machine in machines} - {None} <= {machine.code for machine in machines}


def test_a_machine_fails_only_while_it_runs():
    quarry = true_to_catalogue("any")

    for machine in quarry.machines:
        failures = failures_of(quarry, machine)
        assert all(machine.observed_since <= failure.at <= machine.ran_until for failure in failures)
        assert all(first.at < first.restarted <= second.at for first, second in pairwise(failures))


def test_more_failures_shorten_the_lives_and_keep_their_shape_where_a_patch_keeps_the_age():
    [quarry] = sized(1, 8000, seed=1)
    [excavator] = quarry.machines
    crawler = next(s for s in excavator.sources if isinstance(s, Repairable) and s.component == "crawler")
    hours_down, new_at, entry, entries, ages = 0, excavator.observed_since, 0, [], []
    for failure in failures_of(quarry, excavator):
        if failure.source is crawler:
            entries.append(entry)
            ages.append((failure.at - hours_down - new_at) * 140 / 168)
            new_at, entry = (
                (new_at, ages[-1]) if failure.symptom.remedy in KEEP_THE_AGE else (failure.at - hours_down, 0)
            )
        hours_down += failure.restarted - failure.at

    fit = fit_weibull(ages, [True] * len(ages), entry=entries)

    assert sum(entry > 0 for entry in entries) > 100
    assert fit.shape == pytest.approx(crawler.law.shape, rel=0.08)
    assert fit.scale * quarry.pace.speed == pytest.approx(crawler.law.scale, rel=0.06)


def test_the_worsening_machine_does_not_crowd_out_the_others_in_a_busy_plant():
    [quarry] = sized(60, 20_000, seed=0)
    truck = next(machine for machine in quarry.machines if machine.code == "TRK-03")

    assert 400 < len(failures_of(quarry, truck)) < 1000


def test_few_failures_do_not_make_repairs_longer():
    [quarry] = sized(60, 100, seed=0)
    downtimes = sorted(f.restarted - f.at for machine in quarry.machines for f in failures_of(quarry, machine))

    assert 4 < downtimes[50] < 24
