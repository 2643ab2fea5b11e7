from datetime import timedelta

from django.utils import timezone

from equipment.models import Component, Equipment, EquipmentType, Failure
from inventory.models import Installation
from tests import plant

AS_PUMPS = ("--create-missing", "--set", "equipment_type=PUMP")


def test_an_unknown_machine_is_rejected_with_the_way_out(load):
    [message] = load("failures", "equipment,date\nP-9,2020-02-01\n")["messages"]

    assert "“P-9”" in message
    assert "--create-missing" in message


def test_create_missing_makes_the_machine_its_type_and_its_component_once(load):
    table = "equipment,equipment_type,component,date\nP-9,PUMP,seal,2020-02-01\np-9,pump,SEAL,2020-03-01\n"

    report = load("failures", table, "--create-missing")

    assert report["also_created"] == {"equipment": 1, "equipment-types": 1, "components": 1}
    assert Equipment.objects.values_list("code", "equipment_type__components__code").get() == ("P-9", "seal")


def test_create_missing_makes_the_part_of_an_installation(load, pump):
    load("installations", "part,equipment,installed_at\n007,P-1,2020-02-01\n", "--create-missing")

    assert Installation.objects.get().part.code == "007"


def test_a_missing_machine_needs_a_type(load):
    [message] = load("failures", "equipment,date\nP-9,2020-02-01\n", "--create-missing")["messages"]

    assert "--set equipment_type=VALUE" in message


def test_nothing_is_created_for_a_row_that_is_skipped(load):
    table = "equipment,component,date,restored_at\nP-8,,2020-02-01,\nP-9,seal,2020-02-02,2020-02-01\n"

    load("failures", table, "--skip-invalid", *AS_PUMPS)

    assert Equipment.objects.get().code == "P-8"
    assert not Component.objects.exists()


def test_a_refused_file_leaves_no_missing_record_behind(load):
    assert load("failures", "equipment,date\nP-8,2020-02-01\nP-9,never\n", *AS_PUMPS)["error"]
    assert (Equipment.objects.count(), EquipmentType.objects.count(), Failure.objects.count()) == (0, 0, 0)


def test_a_new_machine_silent_for_a_year_is_observed_until_its_last_record(load):
    recent = timezone.localdate() - timedelta(days=360)
    table = f"equipment,date,restored_at\nOLD,2020-01-03,2020-01-04\nOLD,2020-01-02,\nNEW,{recent},\n"

    [note] = load("failures", table, *AS_PUMPS)["notes"]

    machines = Equipment.objects.values_list("code", "commissioned_at", "observed_since", "observed_until")
    assert set(machines) == {("OLD", None, None, plant.at(72)), ("NEW", None, None, None)}
    assert "OLD (2020-01-04)" in note
    assert "NEW" not in note


def test_old_records_do_not_end_the_observation_of_a_machine_that_exists(load):
    plant.add_machine("P-1")

    assert load("failures", "equipment,date\nP-1,2020-01-02\n", *AS_PUMPS)["created"] == 1
    assert Equipment.objects.get().observed_until is None


def test_children_may_stand_before_their_parents(load):
    load("equipment", "code,parent\nC,b\nB,A\nA,\n", *AS_PUMPS)

    assert dict(Equipment.objects.values_list("code", "parent__code")) == {"A": None, "B": "A", "C": "B"}


def test_parents_in_a_loop_are_rejected(load):
    report = load("equipment", "code,parent\nA,B\nB,A\nC,\n", "--skip-invalid", *AS_PUMPS)

    assert [message.endswith("Its parents form a loop.") for message in report["messages"]] == [True, True]
    assert Equipment.objects.get().code == "C"


def test_the_child_of_a_rejected_row_is_rejected_too(load):
    report = load("equipment", "code,parent,commissioned_at\nB,A,\nA,,never\n", "--skip-invalid", *AS_PUMPS)

    assert [rejection["line"] for rejection in report["rejected"]] == [2, 3]
    assert not Equipment.objects.exists()
