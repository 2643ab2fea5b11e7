from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction

from cmms.core.models import Location, User
from equipment import services
from equipment.models import Cause, Equipment, EquipmentType, Failure
from inventory.models import Installation

pytestmark = pytest.mark.django_db


def generate(equipment, failures, seed=0):
    output = StringIO()
    call_command("generate", equipment=equipment, failures=failures, seed=seed, stdout=output)
    return output.getvalue()


def records_of_seed(seed):
    with transaction.atomic():
        generate(4, 60, seed)
        failures = Failure.objects.values_list("equipment__code", "occurred_at", "restored_at", "description", "cost")
        fitted = Installation.objects.values_list("part__code", "installed_at", "removed_at", "supplier__code")
        records = list(failures), list(fitted)
        transaction.set_rollback(True)
    return records


@pytest.mark.parametrize(("machines", "failures"), [(1, 0), (1, 40), (63, 150)])
def test_it_stores_exactly_the_machines_and_failures_asked_for_and_no_user(machines, failures):
    generate(machines, failures)

    assert (Equipment.objects.count(), Failure.objects.count(), User.objects.count()) == (machines, failures, 0)


def test_it_says_that_the_records_are_simulated():
    assert generate(1, 2).startswith("Added 1 machine and 2 failures. The records are simulated")
    assert Location.objects.get(parent=None).name == "Simulated lignite quarry (quarry 1)"


def test_a_seed_always_gives_the_same_records():
    assert records_of_seed(7) == records_of_seed(7) != records_of_seed(8)


def test_it_adds_under_fresh_codes_and_changes_nothing_that_exists():
    existing_type = services.equipment_types.save(EquipmentType(code="sim1-bwe", name="Ours"), by=None)
    cause = Cause.objects.with_code("abrasion").first() or Cause()
    cause.code, cause.name = "ABRASION", "Our word for it"
    services.causes.save(cause, by=None)
    generate(1, 30)
    before = list(Failure.objects.values())

    generate(1, 5)

    assert list(Equipment.objects.values_list("code", flat=True)) == ["SIM2-BWE-01", "SIM3-BWE-01"]
    assert list(Failure.objects.filter(equipment__code="SIM2-BWE-01").values()) == before
    assert not existing_type.equipment.exists()
    assert Cause.objects.with_code("abrasion").values_list("name", "version").get() == (cause.name, cause.version)


@pytest.mark.parametrize(
    ("machines", "failures", "limit"),
    [
        (0, 0, "equipment: Give from 1 to 100,000"),
        (-1, 5, "equipment: Give from 1 to 100,000"),
        (100_001, 5, "equipment: Give from 1 to 100,000"),
        (5, -1, "failures: Give from 0 to 10,000"),
        (2, 20_001, "10,000 failures for each machine"),
        (100_000, 10_000_001, "at most 10,000,000 in all"),
    ],
)
def test_an_absurd_size_is_refused_with_the_limit(machines, failures, limit):
    with pytest.raises(CommandError, match=limit):
        generate(machines, failures)

    assert not Location.objects.exists()
