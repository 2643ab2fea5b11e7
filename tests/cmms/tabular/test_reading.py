import csv
import io
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

from cmms.core.errors import RuleBroken
from cmms.tabular import limits
from cmms.tabular.cells import tidy
from cmms.tabular.reading import read_file, read_table


def read(content, **options):
    return read_table(content.encode() if isinstance(content, str) else content, expected=["code", "name"], **options)


def cells(content, **options):
    return [row.cells for row in read(content, **options).rows]


def workbook(**sheets):
    file = io.BytesIO()
    with Workbook(file, {"default_date_format": "dd/mm/yyyy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        'code,name\n007,"Belt, wide"',
        "code;name\r\n007;Belt, wide\r\n",
        "code\tname\r007\tBelt, wide\r",
        "```csv\ncode;name\n007;Belt,\N{NO-BREAK SPACE}wide\n```\n",
        "sep=|\ncode|name\n007|Belt, wide\n",
        "Parts, March;;\n\n Code ; NAME ;\n;;\n 007 ; Belt, wide ;\n\n",
    ],
)
def test_delimiters_line_ends_titles_and_padding_make_no_difference(text):
    assert cells(text) == [["007", "Belt, wide"]]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "Bandă") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("windows-1250", "Łożysko stożkowe"),
        ("windows-1252", "Pièce à côté"),
    ],
)
def test_the_encoding_is_recognised(encoding, name):
    assert cells(f"code,name\nA,{name}\n".encode(encoding)) == [["A", name]]


def test_a_guessed_code_page_is_reported():
    assert "windows-1250" in read("code,name\nA,Łożysko\n".encode("windows-1250")).notes[0]


def test_another_script_needs_its_encoding_named():
    content = "code,name\nA,Подшипник\n".encode("windows-1251")

    with pytest.raises(RuleBroken, match="--encoding"):
        read(content)
    assert cells(content, encoding="windows-1251") == [["A", "Подшипник"]]


def test_a_workbook_is_read_from_the_sheet_with_the_headers_unless_another_is_named():
    moment = datetime.fromisoformat("2020-02-01 08:30")
    content = workbook(Cover=[["Plant"], ["North"]], Parts=[["code", "name", "at"], ["007", "Belt", moment]])

    assert cells(content) == [["007", "Belt", moment]]
    assert cells(content, sheet="cover") == [["North"]]
    with pytest.raises(RuleBroken, match="The sheets are: Cover, Parts"):
        read(content, sheet="Stock")


def test_a_workbook_imports_a_numeric_code_without_a_decimal_point(load, export):
    assert load("parts", workbook(Parts=[["code", "unit_cost"], [1001, 0.1 + 0.2]]))["created"] == 1
    [row] = csv.DictReader(export("parts").decode("utf-8-sig").splitlines())
    assert (row["code"], float(row["unit_cost"])) == ("1001", 0.3)


@pytest.mark.parametrize(("row", "words"), [("B,1,2", "shifted"), ("code,name", "header"), ("Total,12", "totals")])
def test_a_row_that_is_not_a_record_is_set_aside(row, words):
    table = read(f"code,name\nA,Belt\nC,Seal\n{row}\n")

    assert [(found.line, words in found.reason) for found in table.misshapen] == [(4, True)]
    assert len(table.rows) == 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'code,name\nA,"Belt\nB,Seal\n', "Line 2 has a quotation mark"),
        (b"%PDF-1.7\n", "is not CSV"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b" \n\n", "empty"),
    ],
)
def test_a_file_that_is_no_table_is_refused(content, words):
    with pytest.raises(RuleBroken, match=words):
        read(content)


@pytest.mark.parametrize("is_workbook", [False, True])
@pytest.mark.parametrize(
    ("limit", "size", "words"), [("MAX_ROWS", 3, "rows"), ("MAX_COLUMNS", 2, "columns"), ("MAX_CELLS", 6, "cells")]
)
def test_a_table_may_reach_a_limit_but_not_pass_it(monkeypatch, is_workbook, limit, size, words):
    rows = [["code", "name"], ["A", "Belt"], ["B", "Seal"]]
    content = workbook(Parts=rows) if is_workbook else "\n".join(map(",".join, rows))

    monkeypatch.setattr(limits, limit, size)
    assert cells(content) == rows[1:]
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(RuleBroken, match=f"more than {size - 1} {words}"):
        read(content)


def test_a_file_past_the_size_limit_is_refused(monkeypatch, table_file):
    monkeypatch.setattr(limits, "MAX_BYTES", limits.MEGABYTE)

    with pytest.raises(RuleBroken, match="larger than 1 MB"):
        read_file(table_file(b"a" * (limits.MEGABYTE + 1)))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)

    with pytest.raises(RuleBroken, match="unpacks to more than"):
        read(workbook(Parts=[["code"]]))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(names=st.lists(st.text("ab ă,;|\t\"'\n"), min_size=1, max_size=4), delimiter=st.sampled_from(",;\t|"))
def test_what_a_csv_writer_writes_is_read_back(names, delimiter):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows([["code", "name"], *(["A", name] for name in names)])

    assert cells(file.getvalue()) == [["A", tidy(name)] for name in names]
