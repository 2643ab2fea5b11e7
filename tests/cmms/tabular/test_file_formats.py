"""What systems export in place of a workbook: printed lists, web pages, web archives and XML."""

import os
import subprocess
import sys
from datetime import datetime, time
from email.message import EmailMessage

import pytest

from cmms.core.errors import RuleBroken
from cmms.tabular import limits
from cmms.tabular.missing_values import NOT_CALCULATED
from cmms.tabular.reading import read_table

PAGE_TOP = """01.07.2025   Parts list   {}
------------------------
| |Code|Name     |Cost |
|----------------------|
"""
BAR_LIST = (
    PAGE_TOP.format(1)
    + '| |007 |Größe 2" |  5  |\n|*|    |         |  5  |\n------------------------\n\f'
    + PAGE_TOP.format(2)
    + "| |008 |In | out |  6  |\n------------------------\n"
)
PAGE = """<html><head><meta charset="windows-1251"><style>td {color: red}</style></head><body>
<table><tr><td>Printed<td>today</table>
<table><tr><th colspan=3>Parts
<tr><th>Code<th>Name<th>Cost
<tr><td>007<td>Вал &amp;
   <b>nut</b><br>M8<td rowspan="2">5
<tr><td colspan="2">&nbsp;Seal<script>document.write("<td>x")</script>
</table></body></html>"""
XML = """<?xml version="1.0" encoding="UTF-8"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="p"><NumberFormat ss:Format="000"/></Style></Styles>
<Worksheet ss:Name="Parts"><Table>
<Row><Cell><Data ss:Type="String">code</Data></Cell><Cell><Data ss:Type="String">name</Data></Cell>
 <Cell><Data ss:Type="String">at</Data></Cell></Row>
<Row ss:Index="3"><Cell ss:StyleID="p" ss:MergeDown="1"><Data ss:Type="Number">7</Data></Cell>
 <Cell ss:Index="3"><Data ss:Type="DateTime">2020-02-01T08:30:00.000</Data></Cell></Row>
<Row><Cell ss:Index="2" ss:Formula="=1"/><Cell><Data ss:Type="DateTime">1899-12-31T08:30:00.000</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def read(content, **options):
    return read_table(content.encode() if isinstance(content, str) else content, expected=["code", "name"], **options)


def cells(content, **options):
    return [row.cells for row in read(content, **options).rows]


def archived(page, transfer="quoted-printable"):
    message = EmailMessage()
    message.set_content(page, subtype="html", charset="windows-1251", cte=transfer)
    message.add_related(b"GIF89a", "image", "gif")
    return message.as_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "windows-1252"])
def test_a_list_with_bars_loses_its_pages_rulers_and_totals(encoding):
    table = read(BAR_LIST.encode(encoding))

    assert table.rows == [(5, ["007", 'Größe 2"', "5"]), (12, ["008", "In | out", "6"])]
    assert not table.misshapen
    assert any("totals" in note for note in table.notes)


def test_a_line_of_a_list_that_is_cut_short_is_rejected():
    content = BAR_LIST + "| |009 |Belt     |  7  |\n" * 4 + "| |010 |Be"

    assert [rejection.line for rejection in read(content).misshapen] == [18]


@pytest.mark.parametrize(
    "content",
    [PAGE.encode("windows-1251"), PAGE.encode(), PAGE.encode("utf-16"), archived(PAGE), archived(PAGE, "base64")],
    ids=["declared", "utf-8", "utf-16", "archive", "base64"],
)
def test_a_web_page_is_read_as_a_browser_shows_it(content):
    assert cells(content) == [["007", "Вал & nut\nM8", "5"], ["Seal", "Seal", "5"]]
    assert read(content).sheets == ["Table 2", "Table 1"]
    assert read(content, sheet="table 1").headers == ["Printed", "today"]


def test_tables_under_one_header_are_one_table():
    pages = "".join(f"<table><tr><td>code<td>name<tr><td>{code}<td>Belt</table>" for code in "AB")

    assert cells(f"<table><tr><td>{pages}</table>") == [["A", "Belt"], ["B", "Belt"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_xml_workbook_is_read(encoding):
    assert read(XML.encode(encoding)).rows == [
        (3, ["007", "", datetime.fromisoformat("2020-02-01 08:30")]),
        (4, ["007", NOT_CALCULATED, time(8, 30)]),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("<html><body>Please log in</body></html>", "no table"),
        (PAGE[:-40].split("<script>")[0], "middle of a table"),
        ("<table><tr><td>" * 100, "deep"),
        pytest.param("<table><tr><td>" + "<a " * 30_000, "middle of a table", id="tags that never end"),
        (XML[:-30], "damaged"),
        (XML.replace("<Workbook", '<!DOCTYPE w [<!ENTITY a "b">]><Workbook'), "damaged"),
        (XML.replace('Cell ss:Index="3"', 'Cell ss:Index="999999999"'), "columns"),
    ],
)
def test_a_broken_page_is_refused(content, words):
    with pytest.raises(RuleBroken, match=words):
        read(content)


@pytest.mark.parametrize("content", [BAR_LIST, PAGE, archived(PAGE), XML], ids=["list", "page", "archive", "xml"])
@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"])
def test_the_limits_hold_for_every_format(monkeypatch, content, limit):
    monkeypatch.setattr(limits, limit, 2)

    with pytest.raises(RuleBroken, match="more than 2"):
        read(content)


def test_the_command_takes_and_prints_any_letter_in_an_ascii_locale(tmp_path):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    # Loading the apps would take seconds, so the command is one that prints a file's name and its text.
    (tmp_path / "manage.py").write_text(
        "from cmms import cli\n"
        "cli.execute_from_command_line = lambda given: print(given[1].upper(), open(given[1]).read())\n"
        "cli.main()\n"
    )
    (tmp_path / "țevi").write_bytes("Ø 20".encode())

    printed = subprocess.check_output([sys.executable, "manage.py", "țevi"], cwd=tmp_path, env=os.environ | ascii_only)

    assert printed.decode() == "ȚEVI Ø 20\n"
