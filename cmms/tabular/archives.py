"""Looks inside xlsx and ods files before they are loaded.

The workbook reader reserves memory for the whole rectangle that a sheet's values span, which a few bytes can make
larger than the machine. It also reads an error such as #DIV/0! as an empty cell.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from cmms.tabular import limits

# The errors of a sheet, by line and then by column. Both count from 1.
ErrorCells = dict[int, dict[int, str]]

CHUNK_BYTES = 4 * limits.MEGABYTE

_FILLED_CELL = re.compile(rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_ERROR_CELL = re.compile(rb'[<:]c\s(?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>.*?v>(#[^<]*)<', re.DOTALL)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?:\s[^>]*)?)/?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")


def inspect(content: bytes) -> dict[str, ErrorCells]:
    """Refuse a workbook that is past the limits, and find the error cells of each xlsx sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked_bytes(sum(entry.file_size for entry in archive.infolist()))
        # This unpacks no more than each entry declares, so an entry that understates its size fails here.
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(damaged)
        if "content.xml" in archive.namelist():
            _measure_ods(_chunks(archive, "content.xml"))
            return {}
        return {name: _measure_xlsx(_chunks(archive, path)) for name, path in _xlsx_sheets(archive)}


def _chunks(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """An entry in pieces that end with a row."""
    with archive.open(path) as entry:
        rest = b""
        while chunk := entry.read(CHUNK_BYTES):
            rows, end, rest = (rest + chunk).rpartition(b"row>")
            yield rows + end
        yield rest


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    paths = {name.lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(paths["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read(paths["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        link = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
        path = str(PurePosixPath("/xl", targets[link].removeprefix("xl/"))).removeprefix("/")
        yield sheet.get("name", ""), paths[path.lower()]


def _measure_xlsx(chunks: Iterator[bytes]) -> ErrorCells:
    errors: ErrorCells = defaultdict(dict)
    height = width = 0
    for chunk in chunks:
        if places := _FILLED_CELL.findall(chunk):
            columns, lines = map(set, zip(*places, strict=True))
            height, width = max(height, *map(int, lines)), max(width, *map(_column_number, columns))
            limits.check_shape(height, width)
        if b't="e"' in chunk:
            for letters, line, error in _ERROR_CELL.findall(chunk):
                errors[int(line)][_column_number(letters)] = error.decode()
    return errors


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:4].upper():
        number = number * 26 + letter - ord("A") + 1
    return number


def _measure_ods(chunks: Iterator[bytes]) -> None:
    line = column = width = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
            if tag == b"table":
                line = width = 0
            elif tag == b"table-row":
                line, column = line + repeat, 0
            else:
                column += repeat
                if b"value" in attributes:
                    width = max(width, column)
                    limits.check_shape(line, width)
