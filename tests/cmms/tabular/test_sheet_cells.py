"""A cell is what the sheet shows, in each format of workbook."""

import io
from datetime import date
from decimal import Decimal

import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P
from xlsxwriter import Workbook

from cmms.tabular.cells import Serial1904
from cmms.tabular.files.sheets import as_shown
from cmms.tabular.readers.screening import joinable
from cmms.tabular.reading import read_table
from cmms.tabular.writing import csv_chunks
from equipment.models import Component, Equipment, Failure
from inventory.models import Part

HEADER = ["code", "name", "unit_cost"]
AS_PUMPS = ("--create-missing", "--set", "equipment_type=PUMP")


def xlsx(write, **options):
    file = io.BytesIO()
    with Workbook(file, options) as book:
        write(book, book.add_worksheet())
    return file.getvalue()


def xls(write):
    file, book = io.BytesIO(), xlwt.Workbook()
    write(book, book.add_sheet("Parts"))
    book.save(file)
    return file.getvalue()


def ods(*rows):
    file, book, table = io.BytesIO(), OpenDocumentSpreadsheet(), Table(name="Parts")
    for cells in rows:
        table.addElement(row := TableRow())
        for cell in cells:
            row.addElement(shown(cell, valuetype="string") if isinstance(cell, str) else cell)
    book.spreadsheet.addElement(table)
    book.write(file)
    return file.getvalue()


def shown(text, **attributes):
    cell = TableCell(**attributes)
    cell.addElement(P(text=text))
    return cell


def write_rows(sheet, *rows, start=0):
    for line, row in enumerate(rows, start):
        for column, value in enumerate(row):
            sheet.write(line, column, value)


def with_formula(value):
    def write(_book, sheet):
        write_rows(sheet, HEADER, ["A", "Belt"])
        sheet.write_formula(1, 2, "=1/0", None, value)

    return xlsx(write)


def xls_error(_book, sheet):
    write_rows(sheet, HEADER, ["A", "Belt"])
    sheet.row(1).set_cell_error(2, "#DIV/0!")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: "code,unit_cost\nA,#N/A\n", "error"),
        (lambda: with_formula("#DIV/0!"), "error"),
        (lambda: with_formula(""), "no stored value"),
        (lambda: with_formula(0), "no stored value"),
        (lambda: xls(xls_error), "error"),
        (lambda: ods(HEADER, ["A", "Belt", shown("#DIV/0!", formula="of:=1/0", valuetype="float", value=0)]), "error"),
        (lambda: ods(HEADER, ["A", "Belt", TableCell(formula="of:=2*3")]), "no stored value"),
    ],
)
def test_a_cell_without_a_value_erases_nothing(load, content, cause):
    load("parts", "code,unit_cost\nA,12\n")

    [message] = load("parts", content())["messages"]

    assert message.startswith("Line 2, column “unit_cost”")
    assert cause in message
    assert not load("parts", content(), "--map", "unit_cost=")["error"]
    assert Part.objects.get().unit_cost == 12


def test_an_error_is_not_stored_as_text(load):
    assert "error" in load("parts", "code,name\nA,#BEZUG!\n")["messages"][0]


def test_a_calculated_formula_is_its_value(load):
    load("parts", with_formula(7))

    assert Part.objects.get().unit_cost == 7


def merged_xlsx(book, sheet):
    sheet.merge_range(0, 0, 0, 2, "Parts")
    write_rows(sheet, HEADER, start=1)
    sheet.merge_range(2, 2, 3, 2, "")
    sheet.write(2, 2, 5, book.add_format({"num_format": '"P-"0000'}))
    sheet.write(2, 0, 41, book.add_format({"num_format": "000000"}))
    sheet.write(2, 1, "Belt")
    sheet.merge_range(3, 0, 3, 1, "Seal")


def merged_xls(_book, sheet):
    sheet.write_merge(0, 0, 0, 2, "Parts")
    write_rows(sheet, HEADER, start=1)
    sheet.write_merge(2, 3, 2, 2, 5, xlwt.easyxf(num_format_str='"P-"0000'))
    sheet.write(2, 0, 41, xlwt.easyxf(num_format_str="000000"))
    sheet.write(2, 1, "Belt")
    sheet.write_merge(3, 3, 0, 1, "Seal")


def merged_ods():
    cost = shown("P-0005", valuetype="float", value=5, numberrowsspanned=2)
    return ods(
        [shown("Parts", valuetype="string", numbercolumnsspanned=3)],
        HEADER,
        [shown("000041", valuetype="float", value=41), "Belt", cost],
        [shown("Seal", valuetype="string", numbercolumnsspanned=2), CoveredTableCell(), CoveredTableCell()],
    )


@pytest.mark.parametrize("content", [lambda: xlsx(merged_xlsx), lambda: xls(merged_xls), merged_ods])
def test_merged_and_padded_cells_read_as_shown(load, content):
    load("parts", content())

    stored = Part.objects.order_by("code").values_list("code", "name", "unit_cost")
    assert list(stored) == [("000041", "Belt", 5), ("Seal", "Seal", 5)]
    assert read_table(content()).headers == HEADER


def test_a_merged_heading_or_total_is_no_record():
    def write(_book, sheet):
        write_rows(sheet, HEADER, [], ["A", "Belt", 5], ["", "", 5])
        sheet.merge_range(1, 0, 1, 2, "Drives")
        sheet.merge_range(3, 0, 3, 1, "Total")

    assert [rejection.line for rejection in read_table(xlsx(write), expected=HEADER).misshapen] == [2, 4]


@pytest.mark.parametrize(
    ("number", "number_format", "cell"),
    [
        (41, r"00\-000", "00-041"),
        (1234567, "0000;-0000", "1234567"),
        (0, '[Red]"K"000_)', "K000"),
        (41.5, "0000", 41.5),
        *((41, other, 41) for other in ("General", "0", "0.00", "#,##0", '0" min"', "00%", "@")),
    ],
)
def test_only_a_format_that_writes_a_code_changes_a_number(number, number_format, cell):
    assert as_shown(number, number_format) == cell


@pytest.mark.parametrize("is_xls", [False, True])
def test_a_serial_number_counts_from_1904_only_as_a_date(load, is_xls):
    def write(book, sheet):
        book.dates_1904 = True
        write_rows(sheet, ["equipment", "cost", "date"], ["P-1", 42850, 42850.5])

    load("failures", xls(write) if is_xls else xlsx(write, date_1904=True), *AS_PUMPS)

    failure = Failure.objects.get()
    assert (failure.occurred_at.date(), failure.cost) == (date(2021, 4, 26), 42850)


def test_words_for_empty_are_empty(load):
    rows = "".join(f"{w},P-1,2020-02-0{n},{w},{w},{w},{w}\n" for n, w in enumerate(["NULL", "n/a", "-", r"\N"], 1))

    load("failures", f"reference,equipment,date,restored_at,cost,component,description\n{rows}", *AS_PUMPS)

    assert list(Failure.objects.values_list("cost", "component", "description")) == [(None, None, "")] * 4


def test_a_cell_is_screened_before_it_is_joined_to_another():
    assert [joinable(cell) for cell in ("NULL", Serial1904(42850), "08:30")] == ["", 44312, "08:30"]


def test_a_record_that_is_called_na_is_found(load):
    load("components", "code,name\nNA,Nacelle\n'N/A,Not applicable\n")

    load("failures", "equipment,date,component\nP,2020-02-01,NA\nP,2020-02-02,n/a\nP,2020-02-03,None\n", *AS_PUMPS)

    codes = Failure.objects.order_by("occurred_at").values_list("component__code", flat=True)
    assert list(codes) == ["NA", "N/A", None]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_text_that_looks_empty_survives_an_export(load, export, ending):
    names = ["NULL", "-", "n/a", "#N/A", "'NULL", "NA"]
    load("parts", "code,name,unit_cost\n" + "".join(f"{n},x,1\n" for n in range(len(names))))
    for code, name in enumerate(names):
        Part.objects.filter(code=code).update(name=name, unit_cost=Decimal(1))

    assert load("parts", export("parts", ending))["counts"] == (0, 0, len(names))


def test_a_refused_row_is_written_back_with_its_words_for_empty():
    assert list(csv_chunks([["NULL", "-", "#N/A", "-x"]])) == ["NULL,-,#N/A,'-x\r\n"]


def failures_of(load, *rows):
    table = "".join(f"{row},2020-02-{day:02}\n" for day, row in enumerate(rows, 1))
    return load("failures", f"equipment,component,date\n{table}", *AS_PUMPS)


def test_spellings_of_one_name_make_one_record(load):
    failures_of(load, "P-1,Seal.", "Ｐ－１,seal", "P-1,SEAL ", "P-1,Ｓｅａｌ")  # noqa: RUF001
    failures_of(load, "Ｐ－１,Seal;")  # noqa: RUF001

    assert (Component.objects.get().code, Equipment.objects.get().code) == ("seal", "P-1")


def test_different_codes_stay_apart(load):
    load("components", "code\nseal\nseal.\n")

    failures_of(load, "P-1.1,seal.", "P-11,seal", "P-11,B-1.1", "P-11,B-11")

    codes = Failure.objects.order_by("occurred_at").values_list("component__code", flat=True)
    assert (list(codes), Equipment.objects.count()) == (["seal.", "seal", "B-1.1", "B-11"], 2)
