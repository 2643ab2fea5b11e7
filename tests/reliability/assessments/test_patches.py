import pytest

from reliability.assessments.storage import stored_lives
from tests.plant import add_machine, assess, report

pytestmark = pytest.mark.django_db


def lives(machine):
    return stored_lives(assess(machine))[["entry", "time", "failed", "usable"]].tolist()


@pytest.mark.parametrize("remedy", ["adjustment", "temporary-fix"])
def test_a_patch_keeps_the_age_and_a_new_part_does_not(pump, remedy):
    for hour, done in ((1000, remedy), (1500, remedy), (3000, "new-part"), (9000, "")):
        report(pump, hour, hour, remedy=done)

    spells = [(0, 1000, True), (1000, 1500, True), (1500, 3000, True), (0, 6000, True), (0, 1000, False)]
    assert lives(pump) == [(*spell, True) for spell in spells]
    assert assess(pump).mtbf == 2500


def test_a_stoppage_renews_if_any_of_its_repairs_did(pump):
    report(pump, 1000, 1000, remedy="adjustment")
    report(pump, 1000, 1000, remedy="refurbished-part")

    assert lives(pump)[-1] == (0, 9000, False, True)


@pytest.mark.parametrize("start", [{"commissioned": -5000, "since": 0}, {"commissioned": None}])
def test_an_unknown_age_stays_unknown_after_a_patch(start):
    machine = add_machine(until=4000, **start)
    for hour, done in ((1000, "adjustment"), (2000, "new-part")):
        report(machine, hour, hour, remedy=done)

    assert [usable for *_life, usable in lives(machine)][-2:] == [False, True]


def test_a_patch_and_an_unknown_age_do_not_pass_to_the_next_machine_of_a_batch():
    patched, new = add_machine("P-1", commissioned=None, until=2000), add_machine("P-2", until=500)
    for hour in (1000, 2000):
        report(patched, hour, hour, remedy="adjustment")
    report(new, 300, 300)

    assert lives(patched.equipment_type) == [(0, 1000, True, False), (0, 300, True, True), (0, 200, False, True)]
