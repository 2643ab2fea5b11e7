"""Finds what the workbook reader leaves out: errors, formulas without a value, number formats, the date system."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cmms.tabular import limits
from cmms.tabular.cells import Cell, ShownNumber, tidy
from cmms.tabular.files import archives
from cmms.tabular.files.sheets import Marks, Merge, padding
from cmms.tabular.missing_values import ERRORS, NOT_CALCULATED

OTHER_ERROR = "#ERROR!"

_FORMULA_OR_ERROR = re.compile(rb"""f[ />](?<=[<:]f.)|t=["']e["']""")
_PLACE = re.compile(r"([A-Za-z]+)\d+")
# Digits with zeros or a word before them, or in groups between hyphens.
_PADDED = re.compile(r"0\d[\d /-]*|[^\W\d][^\d]*\d[\d /-]*|\d+(?:[/-]\d+)+")
_TABLE, _OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office"))
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def error_named(text: str | None) -> str:
    return text if text in ERRORS else OTHER_ERROR


def of_archive(content: bytes, sheet: str) -> Marks:
    """The marks of a sheet in an xlsx or ods file that has passed `archives.inspect`."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" not in archive.namelist():
            return _of_xlsx(archive, sheet)
        with archive.open("content.xml") as entry:
            return _of_ods(entry, sheet)


def of_xls(content: bytes, name: str) -> Marks:
    try:
        return _of_xls(content, name, with_formats=True)
    except Exception:  # Some programs write styles that cannot be read. Their values and errors still can.
        return _of_xls(content, name, with_formats=False)


def _of_xls(content: bytes, name: str, *, with_formats: bool) -> Marks:
    import xlrd

    options = {"on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=content, formatting_info=with_formats, **options) as book:
        sheet, marks = book.sheet_by_name(name), Marks(counts_from_1904=bool(book.datemode))
        codes = {key: known.format_str or "" for key, known in book.format_map.items()}
        formats = {xf.xf_index: code for xf in book.xf_list if padding(code := codes.get(xf.format_key, ""))}
        pads = with_formats and bool(formats)
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(sheet.cell_value(row, column))
                    marks.cells[row + 1][column] = error_named(error)
                elif pads and kind == xlrd.XL_CELL_NUMBER and (style := sheet.cell_xf_index(row, column)) in formats:
                    marks.formats[row + 1][column] = formats[style]
    return marks


def _of_xlsx(archive: zipfile.ZipFile, sheet: str) -> Marks:
    paths = {name.lower(): name for name in archive.namelist()}
    book = ElementTree.fromstring(archive.read(paths["xl/workbook.xml"]))
    marks = Marks(counts_from_1904=_is_set(book, "workbookPr", "date1904"))
    formats = _xlsx_formats(archive.read(paths["xl/styles.xml"])) if "xl/styles.xml" in paths else {}
    path = dict(archives.xlsx_sheets(archive))[sheet]
    if not formats and not any(map(_FORMULA_OR_ERROR.search, archives.chunks_of(archive, path))):
        return marks
    # Some libraries store 0 for every formula, and ask the spreadsheet to calculate when it opens the file.
    zeros: list[tuple[int, int]] | None = [] if _is_set(book, "calcPr", "fullCalcOnLoad") else None
    with archive.open(path) as entry:
        for line, column, cell, space in _xlsx_cells(entry):
            value, kind = cell.findtext(f"{space}v"), cell.get("t")
            if kind == "e" and value:
                marks.cells[line][column], zeros = error_named(value), None
            elif value and (number_format := formats.get(cell.get("s", "0"))):
                marks.formats[line][column] = number_format
            if cell.find(f"{space}f") is None or kind == "inlineStr":
                continue
            if value is None or (not value and kind != "str"):
                marks.cells[line][column] = NOT_CALCULATED
            elif value != "0":
                zeros = None
            elif zeros is not None:
                zeros.append((line, column))
    for line, column in zeros or ():
        marks.cells[line][column] = NOT_CALCULATED
    return marks


def _is_set(book: Element, tag: str, attribute: str) -> bool:
    return any(found.get(attribute) in ("1", "true") for found in book.iterfind(f"{{*}}{tag}"))


def _xlsx_formats(content: bytes) -> dict[str, str]:
    """The formats that pad, by the number of the style."""
    styles = ElementTree.fromstring(content)
    codes = {found.get("numFmtId"): found.get("formatCode", "") for found in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): code for number, code in enumerate(used) if padding(code)}


def _xlsx_cells(entry: IO[bytes]) -> Iterator[tuple[int, int, Element, str]]:
    """Each cell that holds something, with its line, its column and the namespace of its tags."""
    line = 0
    for _event, row in ElementTree.iterparse(entry):
        if row.tag.endswith("}row"):
            line, column, space = int(row.get("r", line + 1)), -1, row.tag.removesuffix("row")
            for cell in row:
                place = _PLACE.match(cell.get("r", ""))
                column = archives.column_number(place[1].encode()) - 1 if place else column + 1
                if len(cell):
                    yield line, column, cell, space
            row.clear()


def _of_ods(entry: IO[bytes], sheet: str) -> Marks:
    marks, line, is_wanted = Marks(), 1, False
    for event, element in ElementTree.iterparse(entry, ("start", "end")):
        if element.tag == f"{_TABLE}table-row" and event == "end":
            lines = range(line, line + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            if is_wanted:
                _mark_ods_row(element, lines, marks)
            line = lines.stop
            element.clear()
        elif element.tag == f"{_TABLE}table":
            if is_wanted and event == "end":
                break
            line, is_wanted = 1, element.get(f"{_TABLE}name") == sheet
        elif element.tag == f"{_TABLE}null-date":
            marks.counts_from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
    return marks


def _mark_ods_row(row: Element, lines: range, marks: Marks) -> None:
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down > 0 or across > 0:
            marks.merges.append(Merge(lines.start, columns.start, lines.start + down, columns.start + across))
        if (shown := _ods_cell(cell)) is not None:
            limits.check_shape(lines.stop - 1, columns.stop)
            for line in lines:
                marks.cells[line].update(dict.fromkeys(columns, shown))


def _ods_cell(cell: Element) -> Cell | None:
    """What stands in place of the cell's value, if anything does."""
    kind, is_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
    if kind != "float" and not is_formula and cell.get(f"{_CALC}value-type") != "error":
        return None
    paragraphs = cell.findall("{*}p")
    text = tidy("".join(piece for paragraph in paragraphs for piece in paragraph.itertext()))
    if cell.get(f"{_CALC}value-type") == "error" or (is_formula and text in ERRORS):
        return error_named(text)
    if kind is None:
        return None if paragraphs else NOT_CALCULATED
    if kind == "float" and _PADDED.fullmatch(text):
        number = float(cell.get(f"{_OFFICE}value", "nan"))
        if number.is_integer() and "".join(filter(str.isdigit, text)).endswith(str(int(number))):
            return ShownNumber.of(text, number)
    return None
