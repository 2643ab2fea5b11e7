"""However a table is saved, it gives the same values."""

import csv
import io
from datetime import UTC, datetime
from decimal import Decimal

import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, table, text

from cmms.core import registry
from cmms.core.errors import RuleBroken
from cmms.tabular.importing.drafts import Drafter
from cmms.tabular.importing.importer import Importer
from cmms.tabular.importing.job import ImportOptions, ImportReport
from cmms.tabular.reading import read_table
from cmms.tabular.writing import write_xlsx

seeded = settings(derandomize=True, max_examples=120, deadline=None)

HEADER = ["equipment", "occurred_at", "description", "cost"]
# This row settles the order of dates, the decimal mark and the code page.
ANCHOR = ("007", datetime(2021, 4, 25, 17, 30, tzinfo=UTC), "Fuite réparée à côté", Decimal("1250.50"))
ROWS = st.lists(
    st.tuples(
        st.sampled_from(["007", "NA", "1001", "P-1"]),
        st.datetimes(datetime(2000, 1, 1), datetime(2025, 1, 1), timezones=st.just(UTC)).map(  # noqa: DTZ001
            lambda at: at.replace(second=0, microsecond=0)
        ),
        st.text('abé,;"\t\n 1', min_size=1, max_size=8).map(lambda words: f"a{words}z"),
        st.decimals(-(10**6), 10**6, places=2),
    ),
    max_size=6,
).map(lambda rows: [ANCHOR, *rows])
DATES = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S+00:00", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %b %Y %H:%M"]
AMOUNTS = [str, "${:,}".format, lambda n: f"{n:,} €".translate(str.maketrans(",.", ".,"))]


def values_in(content):
    kind, report = registry.kinds["failures"], ImportReport()
    drafts = Drafter(kind, Importer(kind, content, ImportOptions()).table, ImportOptions()).drafts(report)
    assert report.rejected == []
    return [tuple(draft.values[name] for name in HEADER) for draft in drafts]


@seeded
@given(
    rows=ROWS,
    delimiter=st.sampled_from(",;\t"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    dates=st.sampled_from(DATES),
    amount=st.sampled_from(AMOUNTS),
    spelt=st.sampled_from([str, str.upper, " {} ".format]),
    extras=st.sets(st.sampled_from(["declared", "title", "empty column", "empty rows"])),
)
def test_text_files(rows, delimiter, line_end, encoding, dates, amount, spelt, extras):
    lines = [list(map(spelt, HEADER)), *([c, at.strftime(dates), words, amount(cost)] for c, at, words, cost in rows)]
    if "empty column" in extras:
        lines = [["", *line] for line in lines]
    if "empty rows" in extras:
        lines = [spaced for line in lines for spaced in (line, [""] * len(line))]
    if "title" in extras:
        lines = [["Failure log"], [], *lines]
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(lines)
    content = (f"sep={delimiter}\r\n" if "declared" in extras else "") + file.getvalue()

    assert values_in(content.replace("\r\n", line_end).encode(encoding)) == rows


def as_xlsx(rows, file):
    write_xlsx(rows, file)


def as_xls(rows, file):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    sheet = book.add_sheet("Log")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(line, column, *((cell.replace(tzinfo=None), as_date) if isinstance(cell, datetime) else [cell]))
    book.save(file)


def as_ods(rows, file):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Log")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            if isinstance(value, str):
                cell = table.TableCell(valuetype="string", stringvalue=value)
                cell.addElement(text.P(text=value))
            elif isinstance(value, datetime):
                cell = table.TableCell(valuetype="date", datevalue=f"{value:%Y-%m-%dT%H:%M:%S}")
            else:
                cell = table.TableCell(valuetype="float", value=value)
            line.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.write(file)


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
@settings(seeded, max_examples=15)
@given(rows=ROWS)
def test_workbooks(save, rows):
    typed = [[1001.0 if code == "1001" else code, *rest] for code, *rest in rows]

    save([["Failure log", "", "", ""], HEADER, *typed], file := io.BytesIO())

    assert values_in(file.getvalue()) == rows


@seeded
@given(
    st.binary(max_size=200) | st.text('a1,;"\n\r\t ', max_size=60).map(str.encode),
    st.sampled_from([b"", b"PK\x03\x04"]),
)
def test_any_bytes_give_a_table_or_a_reason(content, mark):
    try:
        found = read_table(mark + content)
    except RuleBroken as refusal:
        found, reason = None, str(refusal)

    assert {len(row.cells) for row in found.rows} <= {len(found.headers)} if found else reason.endswith(".")
