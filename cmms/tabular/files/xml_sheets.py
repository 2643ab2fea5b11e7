"""The sheets of a workbook in Excel's 2003 XML, which many systems save as .xls."""

import io
from datetime import datetime
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular import limits
from cmms.tabular.cells import Cell, Row, tidy
from cmms.tabular.files.sheets import Merge, Sheet, as_shown, from_1904, to_the_second
from cmms.tabular.files.workbook_marks import error_named
from cmms.tabular.missing_values import NOT_CALCULATED

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
# The day on which a cell that is only a time of day stands.
NO_DAY = "1899-12-31"

_SS = f"{{{NAMESPACE}}}"


def sheets_of(text: str, *, with_hidden: bool) -> list[Sheet]:
    try:
        if "<!ENTITY" in text:
            raise ValueError("A workbook declares no entities, and they could expand without end.")
        return _sheets(text, with_hidden)
    except (ElementTree.ParseError, ValueError, OverflowError) as error:
        where = _("Look at line %d.") % error.position[0] if isinstance(error, ElementTree.ParseError) else ""
        raise RuleBroken(f"{_('The XML workbook cannot be read: it is damaged.')} {where}".strip()) from error


def _sheets(text: str, with_hidden: bool) -> list[Sheet]:
    sheets, sheet, formats = list[Sheet](), Sheet(), dict[str, str]()
    line = cell_count = 0
    counts_from_1904 = False
    # Given as text, so that the encoding that the file declares no longer counts.
    source = io.TextIOWrapper(io.BytesIO(text.lstrip().encode()), "utf-8")
    for _event, element in ElementTree.iterparse(source):
        if element.tag == f"{_SS}Row":
            line = _whole_attribute(element, "Index") or line + 1
            if sheet.rows and line <= sheet.rows[-1].line:
                raise ValueError(line)
            if cells := _cells(element, line, formats, sheet.merges):
                cell_count += len(cells)
                limits.check_cells(cell_count)
                sheet.rows.append(Row(line, [*map(from_1904, cells)] if counts_from_1904 else cells))
            line += _whole_attribute(element, "Span")
            element.clear()
        elif element.tag == f"{_SS}Style" and (found := element.find("{*}NumberFormat")) is not None:
            formats[_attribute(element, "ID")] = _attribute(found, "Format")
        elif element.tag.endswith("}Date1904"):
            counts_from_1904 = True
        elif element.tag == f"{_SS}Worksheet":
            sheet.name = _attribute(element, "Name") or str(len(sheets) + 1)
            if with_hidden or "Hidden" not in element.findtext("{*}WorksheetOptions/{*}Visible", ""):
                sheets.append(sheet)
            sheet, line = Sheet(), 0
            element.clear()
    return sheets


def _cells(row: Element, line: int, formats: dict[str, str], merges: list[Merge]) -> list[Cell]:
    cells: list[Cell] = []
    following = 0
    for cell in row.findall(f"{_SS}Cell"):
        column = max(following, _whole_attribute(cell, "Index") - 1)
        across, down = _whole_attribute(cell, "MergeAcross"), _whole_attribute(cell, "MergeDown")
        following = column + across + 1
        if (value := _value(cell)) != "":
            limits.check_shape(line, column + 1)
            cells += [*[""] * (column - len(cells)), as_shown(value, formats.get(_attribute(cell, "StyleID"), ""))]
            if across or down:
                merges.append(Merge(line, column, line + down, column + across))
    return cells


def _value(cell: Element) -> Cell:
    data = cell.find(f"{_SS}Data")
    text, kind = ("", "") if data is None else (tidy("".join(data.itertext())), _attribute(data, "Type"))
    if not text:
        return NOT_CALCULATED if _attribute(cell, "Formula") and kind != "String" else ""
    try:
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            moment = to_the_second(datetime.fromisoformat(text))
            return moment.time() if text.startswith(NO_DAY) else moment
    except ValueError:
        return text
    if kind == "Boolean":
        return text.lower() in ("1", "true")
    return error_named(text) if kind == "Error" else text


def _attribute(element: Element, attribute: str) -> str:
    return element.get(_SS + attribute) or element.get(attribute) or ""


def _whole_attribute(element: Element, attribute: str) -> int:
    return max(0, int(_attribute(element, attribute) or 0))
