"""Finds fonts for the letters of a text, and says what to install for those that no font has."""

import re
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

USUAL_FONT = "Libertinus Serif"
STAND_IN = "?"

CJK = "Noto Sans CJK (fonts-noto-cjk)"
CJK_BLOCKS = (
    *(range(0x1100, 0x1200), range(0x2E80, 0xA000), range(0xAC00, 0xD800)),
    *(range(0xF900, 0xFB00), range(0xFF00, 0xFFF0), range(0x20000, 0x40000)),
)
EMOJI = "Noto Color Emoji (fonts-noto-color-emoji)"
EMOJI_BLOCKS = (range(0x2600, 0x27C0), range(0x1F000, 0x1FB00))
OTHER = "Noto Sans (fonts-noto-core)"


class Choice(NamedTuple):
    fonts: Any
    missing: set[str]


def choose(text: str) -> Choice:
    """The fonts inside Typst's wheel, which look the same on every server, and the system's only if they are needed."""
    import typst

    fonts = typst.Fonts(include_system_fonts=False)
    unusual = _unprintable({letter for letter in set(text) if letter > "\x7e"}, fonts, fallback=False)
    if not unusual:
        return Choice(fonts, set())
    fonts = typst.Fonts()  # Not kept, so that a font works as soon as it is installed.
    return Choice(fonts, _unprintable(unusual, fonts, fallback=True))


def _unprintable(letters: set[str], fonts: Any, *, fallback: bool) -> set[str]:
    """Ask Typst: for PDF/A it refuses each letter that it would draw as a box, and quotes its line."""
    import typst

    if not letters:
        return set()
    lines = [f'#set text(font: "{USUAL_FONT}", fallback: {str(fallback).lower()})']
    lines += [f"\\u{{{ord(letter):x}}}" for letter in letters]
    source = "\n\n".join(lines).encode()
    try:
        typst.compile(source, font_paths=fonts, pdf_standards=["a-2b"], pdf_tags=False, timestamp=0)
    except typst.TypstError as error:
        refused = letters & {chr(int(code, 16)) for code in re.findall(r"\\u\{([0-9a-f]+)\}", error.diagnostic)}
        # Typst may stop before the last letter.
        return refused | _unprintable(letters - refused, fonts, fallback=fallback) if refused else letters
    return set()


def advice(missing: set[str]) -> str:
    """A sentence that names the fonts to install, with their Debian packages, or nothing."""
    if not missing:
        return ""
    names = ", ".join(sorted({_font_for(letter) for letter in missing}))
    return _("Some letters are printed as “?”. To print them, install on the server: %s.") % names


def _font_for(letter: str) -> str:
    if any(ord(letter) in block for block in CJK_BLOCKS):
        return CJK
    return EMOJI if any(ord(letter) in block for block in EMOJI_BLOCKS) else OTHER
