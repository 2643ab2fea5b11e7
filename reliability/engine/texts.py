"""The words of a maintenance text, and the position that it names."""

import re
import unicodedata
from functools import lru_cache

# Only so much of a text is read: what it is about comes first.
LONGEST_TEXT = 240

_SIDES = {
    "left": r"l\s?[/.\\-]\s?h(?:[/.]?s)?|lhs?|lefthand|left(?:[ -]hand)?|stang[aei]?|stg|links|linke[nrms]?|gauche"
    r"|izquierd[ao]s?|izq|esquerd[ao]s?|sinistr[aoie]|sx|linker|lew[aye]|лев(?:ы|ая|ую|\u043e)\w{0,2}",
    "right": r"r\s?[/.\\-]\s?h(?:[/.]?s)?|rhs?|righthand|right(?:[ -]hand)?|dreapta|drept|rechts|rechte[nrms]?|droite?"
    r"|derech[ao]s?|dcha|direit[ao]s?|destr[aoie]|dx|praw[aye]|прав(?:ы|ая|ую|\u043e)\w{0,2}",
}
_ENDS = {
    "front": r"front|frt|vorne?|vordere[nrms]?|delanter[ao]s?|dianteir[ao]s?|anteriore|przedni[ae]?|передн\w+",
    "rear": r"rear|spate|hinten|hintere[nrms]?|arriere|traser[ao]s?|traseir[ao]s?|posteriore|tyln[aye]|задн\w+",
}


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in decomposed if not "\u0300" <= letter <= "\u036f")


def _any_of(patterns: dict[str, str]) -> re.Pattern[str]:
    named = "|".join(f"(?P<{name}>{_folded(pattern)})" for name, pattern in patterns.items())
    return re.compile(rf"(?<![^\W\d_])(?:{named})(?![^\W\d_])")


_PLACE = _any_of({"both": r"l\s?[&+/]\s?r|l and r|both(?: sides)?", **_SIDES, **_ENDS})
_CORNER = re.compile(r"\b(?:([lr])/?h?/?([fr])|f/([lr]))\b(?![&+/]|\sand\b)")
# "No. 2" and "#2" are positions, and a part number such as "No. 60176380" is not.
_NUMBER = re.compile(r"(?:#|\b(?:no|nr|n°|pos|position|poz|number|num)\.?:?)[\s-]?0?(\d{1,2})(?![\w.,/-]?\d)(?!\w)")
_WORD = re.compile(r"[^\W\d_]+(?:/[^\W\d_]\b)?")
_NOT_A_PLACE = re.compile(r"\b(?:(?:not|n't|all) (?:\w+ )?right|right away|(?:was|been|is) left|left (?:on|in|open))\b")


def folded(text: str) -> str:
    """Without case, accents and full-width forms."""
    return _folded(text[:LONGEST_TEXT])


def _spelt_out(text: str) -> str:
    def corner(found: re.Match[str]) -> str:
        if found[0] in ("l/r", "lr"):  # As often "left and right" as "left rear".
            return " both "
        side = {"l": "left", "r": "right"}[found[1] or found[3]]
        return f" {side} {'rear' if found[2] == 'r' else 'front'} "

    return _CORNER.sub(corner, _NOT_A_PLACE.sub(" ", folded(text)))


@lru_cache(maxsize=2**16)
def position_of(text: str) -> str:
    """Such as "left", "front left" or "left 2". Whatever is named twice, as in "left and right", is left out."""
    plain = _spelt_out(text)
    named = {found.lastgroup for found in _PLACE.finditer(plain)}
    sides = set(_SIDES) if "both" in named else named & set(_SIDES)
    numbers = set() if re.search(r"\d\s?(?:&|and|,|\+)\s?#?\d", plain) else set(_NUMBER.findall(plain))
    return " ".join(str(min(found)) for found in (named & set(_ENDS), sides, numbers) if len(found) == 1)


def words_of(text: str) -> list[str]:
    """Without its positions, numbers and punctuation."""
    return _WORD.findall(_PLACE.sub(" ", _NUMBER.sub(" ", _spelt_out(text))))
