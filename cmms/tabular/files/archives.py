"""Looks inside xlsx and ods files before they are loaded.

The workbook reader reserves memory for the whole rectangle that a sheet's values span, which a few bytes can make
larger than the machine.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from cmms.tabular import limits

CHUNK_BYTES = 4 * limits.MEGABYTE

_FILLED_CELL = re.compile(rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?:\s[^>]*)?)/?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")


def inspect(content: bytes) -> None:
    """Refuse a workbook that is past the limits."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked_bytes(sum(entry.file_size for entry in archive.infolist()))
        # This unpacks no more than each entry declares, so an entry that understates its size fails here.
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(damaged)
        if "content.xml" in archive.namelist():
            _measure_ods(chunks_of(archive, "content.xml"))
        else:
            for _name, path in xlsx_sheets(archive):
                _measure_xlsx(chunks_of(archive, path))


def chunks_of(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """An entry in pieces that end with a row."""
    with archive.open(path) as entry:
        rest = b""
        while chunk := entry.read(CHUNK_BYTES):
            rows, end, rest = (rest + chunk).rpartition(b"row>")
            yield rows + end
        yield rest


def xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    paths = {name.lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(paths["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read(paths["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        link = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
        path = str(PurePosixPath("/xl", targets[link].removeprefix("xl/"))).removeprefix("/")
        yield sheet.get("name", ""), paths[path.lower()]


def _measure_xlsx(chunks: Iterator[bytes]) -> None:
    height = width = 0
    for chunk in chunks:
        if places := _FILLED_CELL.findall(chunk):
            columns, lines = map(set, zip(*places, strict=True))
            height, width = max(height, *map(int, lines)), max(width, *map(column_number, columns))
            limits.check_shape(height, width)


def column_number(letters: bytes) -> int:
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
