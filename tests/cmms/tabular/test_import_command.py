from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from cmms.core import registry
from cmms.core.errors import RuleBroken
from cmms.tabular.importing.importer import Importer
from cmms.tabular.importing.job import ImportOptions, ImportRefused
from equipment.models import Equipment, Failure
from inventory.models import Installation, Part
from reliability.models import Assessment
from tests import plant

ONE_BAD_DATE = "equipment,occurred_at\nP-1,2020-02-01\nP-1,2020-02-30\nP-1,2020-03-01\n"


def test_one_bad_row_stores_nothing_and_is_named_by_line_column_and_value(load, pump):
    report = load("failures", ONE_BAD_DATE)

    assert report["rejected"] == [
        {"line": 3, "message": "Line 3, column “occurred_at”, value “2020-02-30”: There is no such date or time."}
    ]
    assert "--skip-invalid" in report["error"]
    assert not Failure.objects.exists()


def test_a_rule_of_the_service_is_blamed_on_its_cell_and_undoes_the_other_rows(load, pump):
    report = load("failures", "Asset,Stopped,Restarted\nP-1,2020-02-01,2020-02-02\nP-1,2020-03-05,2020-03-04\n")

    assert report["messages"] == [
        "Line 3, column “Restarted”, value “2020-03-04”: The machine cannot restart before it failed."
    ]
    assert not Failure.objects.exists()
    assert not Failure.history.exists()


def test_every_bad_row_is_listed_by_its_line_in_the_file(load, pump):
    table = 'Log\n\nequipment,occurred_at,notes\nP-9,2020-02-01,"two\nlines"\n\nP-1,soon,\nP-1,,x\nP-1,2020-02-01,a,b\n'

    assert [rejection["line"] for rejection in load("failures", table)["rejected"]] == [4, 7, 8, 9]


def test_skip_invalid_stores_the_sound_rows(load, pump):
    report = load("failures", ONE_BAD_DATE, "--skip-invalid")

    assert (report["created"], len(report["rejected"]), report["error"]) == (2, 1, None)
    assert Failure.objects.count() == 2


def test_a_dry_run_reports_what_the_real_one_does_and_stores_nothing(load):
    given = ("failures", ONE_BAD_DATE, "--skip-invalid", "--create-missing", "--set", "equipment_type=PUMP")

    rehearsal = load(*given, "--dry-run")

    assert (Failure.objects.count(), Equipment.objects.count()) == (0, 0)
    assert rehearsal == load(*given)
    assert rehearsal["created"] == 2


def test_without_json_it_prints_a_summary_and_the_unused_columns(db, table_file):
    output = StringIO()

    call_command("import", "parts", str(table_file("code,colour\nA,red\n")), stdout=output)

    assert output.getvalue().splitlines() == [
        "The new parts are counted in: pcs (1).",
        "Columns not used: colour.",
        "1 created, 0 updated, 0 unchanged, 0 rejected.",
    ]


def test_where_ignores_case_and_leaves_other_rows_unjudged(load, pump):
    table = "equipment,occurred_at,kind\nP-1,2020-02-01,PM01\nP-9,never,PM02\nP-1,2020-03-01,pm03\n"

    report = load("failures", table, "--where", "KIND=pm01", "--where", "KIND=PM03")

    assert (report["created"], report["left_out"], report["rejected"]) == (2, 1, [])


def test_where_takes_any_spelling_of_one_column_as_that_column(load):
    report = load("parts", "code,kind\nA,x\nB,y\nC,z\n", "--where", "kind=x", "--where", "Kind=y")

    assert (report["created"], report["left_out"]) == (2, 1)


def test_set_fills_only_what_the_file_leaves_empty(load):
    load("parts", "code,unit_cost\nA,5\nB,\n", "--set", "unit_cost=9.5", "--set", "lead_time_days=14")

    assert list(Part.objects.values_list("unit_cost", "lead_time_days")) == [(5, 14), (Decimal("9.5"), 14)]


def test_map_fills_a_field_from_any_column_and_joins_a_day_with_its_time(load, pump):
    load("failures", "Tag,Zi,Ceas\np-1,2020-01-02,06:00\n", "--map", "equipment=Tag", "--map", "occurred_at=Zi+Ceas")

    assert Failure.objects.values_list("equipment", "occurred_at").get() == (pump.pk, plant.at(30))


def test_the_restart_follows_from_a_downtime(load, pump):
    load("failures", "equipment,date,downtime\nP-1,2020-01-02,2:30\n")

    assert Failure.objects.get().restored_at == plant.at(26.5)


def test_installations_take_the_usual_spellings_of_a_reason(load, pump):
    plant.add_part("BRG")
    header = "Part number,Asset,Installed,removed_at,Reason\n"

    load("installations", header + "BRG,P-1,2020-01-02,2020-02-01,F\nBRG,P-1,2020-02-01,2020-03-01,Planned\n")

    reasons = Installation.objects.order_by("installed_at").values_list("removal_reason", flat=True)
    assert list(reasons) == ["failure", "preventive"]


def test_a_fraction_is_not_rounded_into_a_whole_number(load):
    report = load("parts", "code,lead_time_days\nA,7.0\nB,7.5\n")

    assert report["messages"] == ["Line 3, column “lead_time_days”, value “7.5”: This is not a whole number."]


def test_an_import_refreshes_the_figures(load, pump, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        load("failures", "equipment,occurred_at\nP-1,2020-02-01\nP-1,2020-03-01\n")

    assert Assessment.objects.get(scope="equipment").failures == 2


@pytest.mark.parametrize(
    ("kind", "table", "options", "words"),
    [
        ("users", "username\nann\n", [], "“users” cannot be imported"),
        ("parts", "", [], "is empty"),
        ("parts", "code\nA\n", ["--map", "colour=code"], "There is no field “colour”"),
        ("parts", "code\nA\n", ["--map", "name=Title"], "There is no column “Title”"),
        ("parts", "code\nA\n", ["--set", "unit_cost=dear"], "--set unit_cost=dear"),
        ("failures", "equipment,when\nP-1,2020-01-02\n", [], "--map occurred_at=COLUMN"),
    ],
)
def test_a_refusal_says_what_is_wrong(load, kind, table, options, words):
    assert words in load(kind, table, *options)["error"]


def test_a_missing_file_is_a_message(db, tmp_path):
    with pytest.raises(CommandError, match="cannot be read"):
        call_command("import", "parts", str(tmp_path / "absent.csv"))


def test_a_role_that_may_not_add_a_kind_may_not_import_it(db):
    with pytest.raises(RuleBroken, match="may not add"):
        Importer(registry.kinds["parts"], b"code\nA\n", ImportOptions(), by=plant.add_user("viewer")).run()


def test_a_user_cannot_import_onto_a_machine_outside_their_locations(db):
    plant.add_machine("P-1", location=plant.add_location("SOUTH"))
    planner = plant.add_user("planner", plant.add_location("NORTH"))

    with pytest.raises(ImportRefused):
        Importer(registry.kinds["failures"], b"equipment,date\nP-1,2020-02-01\n", ImportOptions(), by=planner).run()

    assert not Failure.objects.exists()
