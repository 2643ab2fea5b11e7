"""Detects the encoding of a text file, and decodes it."""

import codecs
import re
from collections import Counter
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular.hints import hinted

WESTERN, CENTRAL = "windows-1252", "windows-1250"
CENTRAL_LANGUAGES = {"bs", "cs", "hr", "hu", "pl", "ro", "sk", "sl", "sq"}
# The accented letters of each language that a code page serves.
ALPHABETS = {
    WESTERN: ("àâæçéèêëîïôœùûüÿ", "äöüß", "áéíñóúü¿¡", "áâãàçéêíóôõú", "àèéìòù", "åäæöøé"),
    CENTRAL: ("ăâîşţ", "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž"),
}
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAMPLE_BYTES = 2**20

_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_IN_A_WORD = re.compile(rb"(?<=[A-Za-z])[\x80-\xff]+|[\x80-\xff]+(?=[A-Za-z])")
# Square and cubic metres, "number" and "diameter" are letters in the other code page.
_WESTERN_SIGNS = re.compile(rb"\b[cdm]?m[\xb2\xb3]|\b[Nn]\xba|\xd8(?=\d)")


class Decoded(NamedTuple):
    text: str
    encoding: str
    # Whether the file could as well have been in another code page.
    is_guess: bool = False

    @property
    def notes(self) -> list[str]:
        command = _("If its accents look wrong, give --encoding.")
        return [hinted(_("The text was read as %s.") % self.encoding, command=command)] if self.is_guess else []


class UnknownEncoding(RuleBroken):
    def __init__(self, problem: str) -> None:
        command = _("Name its encoding with --encoding, such as windows-1251.")
        super().__init__(hinted(problem, command=command, page=_("Choose its encoding.")))


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """Decode a text file. A byte-order mark overrides `encoding`."""
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None)
    if encoding:
        _check_known(encoding)
    if known := marked or encoding or _unmarked_utf16(content):
        return Decoded(_decode_as(content, known), known)
    try:
        return Decoded(content.decode(), "utf-8")
    except UnicodeDecodeError:
        pass
    runs = _BEYOND_ASCII.findall(content)[:SAMPLE_BYTES]
    if sum(len(run) for run in runs if _is_utf8(run)) * 2 > sum(map(len, runs)):
        return Decoded(_decode_as(content, "utf-8"), "utf-8")
    if sum(len(run) for run in runs if len(run) > 3) * 2 > sum(map(len, runs)):
        raise UnknownEncoding(_("The file is not in UTF-8."))
    code_page = _likelier_code_page(content)
    text = _decode_as(content, code_page)
    is_certain = content.decode(WESTERN, "replace") == content.decode(CENTRAL, "replace")
    return Decoded(text, code_page, not is_certain)


def _check_known(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError) as error:
        message = _("There is no encoding “%s”. Usual ones are utf-8, utf-16, windows-1250 and windows-1252.")
        raise RuleBroken(message % encoding) from error


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
        text.encode()  # Some codecs let half a surrogate pair through, which no database stores.
    except UnicodeError as error:
        words = {"line": content.count(b"\n", 0, getattr(error, "start", 0)) + 1, "encoding": encoding}
        raise UnknownEncoding(_("Line %(line)d is not valid %(encoding)s.") % words) from error
    return text.removeprefix("\ufeff")


def _unmarked_utf16(content: bytes) -> str | None:
    """Detect UTF-16 without a byte-order mark: Latin text then has a zero in every other byte."""
    even, odd = content[0:2000:2], content[1:2000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) * 2 > len(high) and low.count(0) * 10 < len(low):
            return name
    return None


def _is_utf8(run: bytes) -> bool:
    return "\N{REPLACEMENT CHARACTER}" not in run.decode(errors="replace")


def _likelier_code_page(content: bytes) -> str:
    """The code page whose accented letters come closest to one language. The site's language breaks a tie."""
    letters = b"".join(_IN_A_WORD.findall(_WESTERN_SIGNS.sub(b"", content))[:SAMPLE_BYTES])

    def strangers(code_page: str) -> int:
        counts = Counter(letters.decode(code_page, "replace").lower())
        return min(sum(n for letter, n in counts.items() if letter not in known) for known in ALPHABETS[code_page])

    is_central = settings.LANGUAGE_CODE.split("-")[0].lower() in CENTRAL_LANGUAGES
    return min((CENTRAL, WESTERN) if is_central else (WESTERN, CENTRAL), key=strangers)
