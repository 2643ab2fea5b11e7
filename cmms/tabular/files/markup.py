"""Web pages, web archives (MHTML) and Excel's 2003 XML: what systems export under the name .xls."""

import codecs
import email
import re
from collections.abc import Iterator, Set
from contextlib import suppress

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular.files import html_tables, sheets, xml_sheets
from cmms.tabular.files.decoding import WESTERN, Decoded, UnknownEncoding, decode

SEARCHED_BYTES = 8192

_TAG = re.compile(
    rb"\s*<(\?xml|!doctype|!--|(html|head|meta|body|table|style|div|title|link|script|form|p|h\d|br|span|center|font"
    rb"|(\w+:)?workbook)[\s/>])",
    re.IGNORECASE,
)
_ARCHIVE = re.compile(rb"\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?MIME-Version:", re.IGNORECASE)
_XML_WORKBOOK = re.compile(r"<(\w+:)?Workbook\s")
_DECLARED = re.compile(rb"""<(?:meta[^<>]*?charset|\?xml[^<>]*?encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)


def is_markup(content: bytes) -> bool:
    start = _start(content)
    return bool(_TAG.match(start) or _ARCHIVE.match(start))


def read_sheet(
    content: bytes, wanted: str | None, expected: Set[str], encoding: str | None, notes: list[str]
) -> tuple[sheets.Sheet, list[str], str]:
    """One table, the names of all with that one first, and the encoding of the text."""
    if _ARCHIVE.match(_start(content)):
        pages = list(_archived_pages(content, encoding))
    else:
        pages = [_decode(content, encoding)]
    notes += dict.fromkeys(note for page in pages for note in page.notes)
    start = pages[0].text[:SEARCHED_BYTES] if pages else ""
    if xml_sheets.NAMESPACE in start and _XML_WORKBOOK.search(start):
        found = xml_sheets.sheets_of(pages[0].text, with_hidden=wanted is not None)
    else:
        found = html_tables.tables_of(page.text for page in pages)
    if not found:
        raise RuleBroken(_("The file is a web page or XML with no table in it. Save it as CSV or xlsx."))
    return *sheets.choose(found, wanted, expected), pages[0].encoding


def _start(content: bytes) -> bytes:
    """The first bytes, with Latin letters as ASCII also where the file is in UTF-16."""
    return content[:SEARCHED_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")


def _archived_pages(content: bytes, encoding: str | None) -> Iterator[Decoded]:
    if b"\0" in content[:10]:
        content, encoding = decode(content).text.encode(), "utf-8"
    try:
        parts = list(email.message_from_bytes(content.removeprefix(codecs.BOM_UTF8).lstrip()).walk())
    except RecursionError as error:
        raise RuleBroken(_("The web page cannot be read: it is damaged.")) from error
    for part in parts:
        is_page = part.get_content_type() in ("text/html", "application/xhtml+xml")
        if is_page and isinstance(page := part.get_payload(decode=True), bytes):
            yield _decode(page, encoding, part.get_content_charset())


def _decode(content: bytes, chosen: str | None, of_part: str | None = None) -> Decoded:
    """Decode as the user chose, else as UTF-8, else as the file declares. Files often declare wrongly."""
    if chosen:
        return decode(content, chosen)
    in_page = found[1].decode() if (found := _DECLARED.search(content[:SEARCHED_BYTES])) else None
    if b"\0" not in content[:SEARCHED_BYTES]:
        for declared in filter(None, ("utf-8", of_part, in_page)):
            with suppress(LookupError, ValueError, UnknownEncoding):
                name = codecs.lookup(declared).name
                if not name.startswith(("utf-16", "utf-32")):
                    # Browsers read Latin-1 as its Windows superset, and pages rely on that.
                    return decode(content, WESTERN if name == "iso8859-1" else declared.lower())
    return decode(content)
