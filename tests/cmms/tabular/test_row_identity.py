import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from equipment import services
from equipment.models import Failure
from inventory.models import Part
from tests import plant

HEADER = "equipment,occurred_at,description\n"
LEAK, NOISE = "P-1,2020-02-01,Leak\n", "P-1,2020-02-01,Noise\n"


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("equipment", "code,equipment_type,commissioned_at\nP-2,PUMP,2019-05-01\n"),
        ("failures", "equipment,occurred_at,labour_cost,material_cost\nP-1,2020-02-01,10.005,5\n"),
        ("failures", "reference,equipment,occurred_at,cost,labour_cost\nWO-1,P-1,2020-02-01,,7\n"),
        ("parts", "code,name,holding_rate\n007,,25%\n"),
        ("installations", "part,equipment,installed_at,quantity\nBRG,P-1,2020-02-01,\n"),
    ],
)
def test_loading_a_file_twice_changes_nothing(load, pump, kind, table):
    plant.add_part("BRG")

    assert [load(kind, table)["counts"] for _ in range(2)] == [(1, 0, 0), (0, 0, 1)]


def test_identical_rows_are_separate_records_and_only_a_further_one_is_new(load, pump):
    assert load("failures", HEADER + LEAK * 2)["counts"] == (2, 0, 0)
    assert load("failures", HEADER + LEAK + NOISE + LEAK * 2)["counts"] == (2, 0, 2)


def test_the_order_of_rows_and_columns_does_not_count(load, pump):
    load("failures", HEADER + LEAK + NOISE)

    report = load("failures", "description;occurred_at;equipment\nNoise;1 Feb 2020;p-1\nLeak;1 Feb 2020;P-1\n")

    assert report["counts"] == (0, 0, 2)


def test_a_row_still_knows_its_record_after_someone_has_edited_it(load, pump):
    load("failures", HEADER + LEAK)
    failure = Failure.objects.get()
    failure.description, failure.occurred_at = "Seal leak", plant.at(5)
    services.failures.save(failure, by=None)

    assert load("failures", HEADER + LEAK)["counts"] == (0, 0, 1)
    assert Failure.objects.get().description == "Seal leak"


def test_a_code_in_any_case_updates_only_the_columns_of_the_file(load):
    plant.add_part("BRG", unit_cost=5, lead_time_days=30, shortage_cost=100)

    assert load("parts", "code,unit_cost,shortage_cost\n brg ,8,\n")["counts"] == (0, 1, 0)
    assert Part.objects.values_list("code", "unit_cost", "lead_time_days", "shortage_cost").get() == (
        "BRG",
        8,
        30,
        None,
    )


def test_a_reference_lets_a_later_file_end_a_failure(load, pump):
    load("failures", "reference,equipment,occurred_at,ongoing\nWO-1,P-1,2020-01-02,yes\n")

    assert load("failures", "reference,restored_at\nWO-1,2020-01-03\n")["counts"] == (0, 1, 0)
    assert Failure.objects.values_list("restored_at", "ongoing").get() == (plant.at(48), False)


def test_one_code_with_two_contents_is_rejected(load):
    [message] = load("parts", "code,name\nA,Belt\nA,Belt\nA,Seal\n")["messages"]

    assert message == "Line 4, column “code”, value “A”: Line 2 has the same code, with other values."


def test_a_row_that_repeats_another_may_spell_its_code_in_another_case(load):
    assert load("parts", "code,name\nBRG,Bearing\nbrg,Bearing\n")["counts"] == (1, 0, 1)


def test_the_repeat_of_a_rejected_row_is_not_counted_as_unchanged(load):
    report = load("equipment", "code,equipment_type\nP-1,NONE\nP-1,NONE\n", "--skip-invalid")

    assert (report["counts"], len(report["rejected"])) == ((0, 0, 0), 2)


ROWS = st.lists(st.sampled_from([LEAK, NOISE, "P-1,2020-03-01,Leak\n"]), min_size=1, max_size=5)


@settings(max_examples=10, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(first=ROWS, second=ROWS)
def test_overlapping_files_leave_each_row_as_often_as_the_fuller_file_has_it(load, pump, first, second):
    with transaction.atomic():
        for rows in (first, second, first):
            load("failures", HEADER + "".join(rows))
        stored = Failure.objects.count()
        transaction.set_rollback(True)

    assert stored == sum(max(first.count(row), second.count(row)) for row in {*first, *second})
