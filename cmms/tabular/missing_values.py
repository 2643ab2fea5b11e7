"""What spreadsheets and databases write in a cell that has no value: an error, or a word for "empty"."""

from django.utils.translation import gettext as _

from cmms.core.errors import Unreadable

# A workbook's reader gives this for a formula whose result is not in the file.
NOT_CALCULATED = "#NOT CALCULATED!"
_ERROR_WORDS = (
    "#DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! #UNKNOWN! #BUSY!",
    "#GETTING_DATA #PYTHON! #ERROR! #NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOM? #NOMBRE! #NUL! #N/D #VALOR! #NOME?",
    "#NÚM! #VALORE! #RIF! #¡DIV/0! #¡VALOR! #¡REF! #¡NUM! #¿NOMBRE? #N/B #WAARDE! #VERW! #NAAM? #GETAL! #DEEL/0!",
    "#N/D! #ARG! #ADR! #NAZWA? #LICZBA! #DZIEL/0! #VALOARE! #NUME? #Н/Д #ЗНАЧ! #ССЫЛКА! #ИМЯ? #ЧИСЛО! #ДЕЛ/0!",  # noqa: RUF001
)
ERRORS = frozenset(
    {NOT_CALCULATED, *" ".join(_ERROR_WORDS).split()}
    | {f"Err:{number}" for number in range(501, 541)}
    # A column too narrow for its number.
    | {"#" * width for width in range(5, 256)}
)


def _in_any_case(*words: str) -> frozenset[str]:
    return frozenset(spelt for word in words for spelt in (word, word.lower(), word.upper(), word.title()))


EMPTY_WORDS = _in_any_case("null", "(null)", "<null>", "[null]", "n/a", "n.a.", "<NA>", "(blank)", "(empty)") | {
    *("\\N", "NaT"),
    *("-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}", "\N{FULLWIDTH HYPHEN-MINUS}"),
}
# These may as well be a name or a remark, so a text field keeps them.
DOUBTFUL_WORDS = _in_any_case("na", "none", "nil", "?") - EMPTY_WORDS
MARKERS = ERRORS | EMPTY_WORDS | DOUBTFUL_WORDS


def refuse_error(text: str) -> None:
    if text == NOT_CALCULATED:
        raise Unreadable(_("This formula has no stored value. Recalculate the file in a spreadsheet, and save it."))
    if text in ERRORS:
        raise Unreadable(_("This is a spreadsheet's error, not a value. Correct the cell, or empty it."))
