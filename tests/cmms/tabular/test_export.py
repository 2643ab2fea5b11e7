import csv
import io
import zipfile
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from hypothesis import given, settings
from hypothesis import strategies as st

from cmms.tabular.cells import tidy
from cmms.tabular.importing.targets import importable_kinds
from cmms.tabular.readers.words import TextReader
from cmms.tabular.reading import read_table
from cmms.tabular.writing import csv_chunks, write_xlsx
from equipment.models import Failure
from tests import plant
from tests.samples import Scene

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1+1"]
# 03:30 in Bucharest, on the second pass of the hour that autumn repeats.
REPEATED_HOUR = 298 * 24 + 1.5


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.fixture
def records(pump, settings):
    settings.TIME_ZONE = "Europe/Bucharest"
    plant.add_machine("007", parent=pump, location=plant.add_location("NORTH"), hours_per_week=37.5)
    seal = plant.add_component("seal, outer")
    plant.report(pump, 100.0001, 110, component=seal, description='=Țeavă "A",\nspartă', cost=Decimal("-12.50"))
    plant.report(pump, REPEATED_HOUR, description="'=quoted")
    plant.report(pump, REPEATED_HOUR, description="'=quoted")
    plant.report(pump, 9000, ongoing=True, reference="0042")
    plant.fit(plant.add_part("-1", unit_cost=Decimal("1.25"), holding_rate=Decimal("0.125")), pump, 10, 500)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_imports_again_unchanged(records, load, export, ending):
    stored = {"equipment": 2, "equipment-types": 1, "locations": 1, "failures": 4, "parts": 1, "installations": 1}

    counts = {kind: load(kind, export(kind, ending))["counts"] for kind in stored}

    assert counts == {kind: (0, 0, count) for kind, count in stored.items()}


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_brings_back_lost_records(records, load, export, ending):
    before, file = export("failures"), export("failures", ending)
    Failure.objects.all().delete()

    assert load("failures", file)["created"] == 4
    assert export("failures") == before


def test_an_export_holds_no_formula_and_keeps_a_credit_a_number(pump, export):
    for hour, text in enumerate(FORMULAS):
        plant.report(pump, hour, description=text, cost=-5)

    rows = rows_of(export("failures"))
    sheet = zipfile.ZipFile(io.BytesIO(export("failures", "xlsx"))).read("xl/worksheets/sheet1.xml")

    assert {(row["description"], row["cost"]) for row in rows} == {(f"'{text.strip()}", "-5.00") for text in FORMULAS}
    assert b"<t>=1+1</t>" in sheet
    assert b"<f>" not in sheet


def test_computed_figures_are_exported_with_a_column_for_each_part(pump, export):
    for hour in (1000, 2500, 4500):
        plant.report(pump, hour)
    mtbf = plant.assess(pump).mtbf

    [row] = [row for row in rows_of(export("assessments")) if row["scope"] == "equipment"]

    assert (float(row["mtbf"]), row["life.family"]) == (pytest.approx(mtbf), "weibull")


def test_without_a_file_it_prints_csv(pump):
    output = io.StringIO()

    call_command("export", "equipment", stdout=output)

    assert [row["code"] for row in rows_of(output.getvalue().encode())] == ["P-1"]


@pytest.mark.parametrize(
    ("kind", "name", "words"),
    [("pets", "a.csv", "cannot be exported"), ("parts", "a.ods", "CSV or xlsx"), ("parts", "no/a.csv", "written")],
)
def test_a_bad_request_is_a_message(db, tmp_path, kind, name, words):
    with pytest.raises(CommandError, match=words):
        call_command("export", kind, output=tmp_path / name)


def test_a_list_exports_only_what_its_user_may_see(pages_as):
    north = plant.add_location("NORTH")
    plant.add_machine("N-1", location=north)
    plant.add_machine("S-1", location=plant.add_location("SOUTH"))

    response = pages_as(plant.add_user("technician", north)).get(reverse("export", args=["equipment", "csv"]))

    assert [row["code"] for row in rows_of(response.getvalue())] == ["N-1"]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(text=st.text("=+-@'\"<>&r1ă,;\n\t ", max_size=8))
def test_any_text_survives_both_formats(text):
    rows, workbook = [["code", "name"], ["A", text]], io.BytesIO()
    write_xlsx(rows, workbook)

    for content in ("".join(csv_chunks(rows)).encode(), workbook.getvalue()):
        [row] = read_table(content, expected=rows[0]).rows
        assert TextReader().read(row.cells[1], "") == tidy(text)


@pytest.mark.parametrize("ending", ["csv", pytest.param("xlsx", marks=pytest.mark.one_database)])
@pytest.mark.parametrize("name", importable_kinds())
def test_every_kind_imports_its_own_export_unchanged_and_has_a_template(name, ending, load, export, pages):
    kind = importable_kinds()[name]
    Scene("a", text="=Wörds; “NA”").make(kind)
    template = pages.get(reverse("import-template", args=[name, ending])).getvalue()

    report = load(name, export(name, ending))

    assert (report["error"], report["counts"]) == (None, (0, 0, kind.model.objects.count()))
    assert read_table(template, expected=kind.fields).headers == kind.fields
