"""Units of time, currencies and other units, as headers and cells name them."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from cmms.core.text import fold
from cmms.tabular.cells import Cell

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
UNIT_LABELS = {
    "seconds": _("seconds"),
    "minutes": _("minutes"),
    "hours": _("hours"),
    "days": _("days"),
    "weeks": _("weeks"),
}
# Hours first: "hours a week" is in hours.
_TIME_WORDS = {
    "hours": "h hr hrs hour hours ora ore hora horas heure heures std stunde stunden uur godz saat jam ч час",
    "minutes": "m mn min mins minute minutes minut minuto minutos minuti minuten minuty dk dakika menit мин",
    "seconds": "s sec secs second seconds secunde seg segundos sek sekunden secondes сек",
    "days": "d day days zi zile dia dias jour jours tag tage giorno giorni dni",
    "weeks": "w wk wks week weeks saptamana saptamani semana semanas semaine semaines woche wochen",
}
TIME_UNITS = {word: unit for unit, words in _TIME_WORDS.items() for word in words.split()}

_CODES = (
    "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR JPY KES KRW KZT MAD MDL MXN "
    "MYR NGN NOK NZD PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
_SIGNS = (
    "$ USD CAD AUD NZD MXN SGD HKD ARS CLP COP TWD BRL, us$ USD, a$ AUD, au$ AUD, c$ CAD, ca$ CAD, nz$ NZD, r$ BRL, "
    "s$ SGD, hk$ HKD, € EUR, euro EUR, euros EUR, £ GBP EGP, ¥ JPY CNY, 元 CNY, 円 JPY, rmb CNY, ₹ INR, rs INR PKR, "
    "lei RON MDL, zł PLN, kč CZK, ft HUF, kr SEK NOK DKK, rp IDR, rm MYR, ₺ TRY, tl TRY, ₽ RUB, ₴ UAH, "
    "грн UAH, лв BGN, ₩ KRW, ₪ ILS, ₦ NGN, ₱ PHP, ฿ THB, ₫ VND, r ZAR, fr CHF"
)
# By sign, in lower case: the currencies that it may stand for.
CURRENCIES = {code.lower(): {code} for code in _CODES.split()} | {
    sign: set(codes) for sign, *codes in map(str.split, _SIGNS.split(", "))
}
_MEASURES = (
    "pc pcs piece pieces ea each buc unit units set sets kg g t lb lbs l ml gal litre litres liter liters m mm cm km "
    "ft mi miles m2 m3 cycles h hr hrs hours ore bar psi kpa mpa °c °f rpm mm/s kw kwh v a hz db"
)
MEASURES = frozenset(_MEASURES.split())

_SIGN = r"[^\d\s()+\-\u2212\u2013.,']+"
_SIGNED = re.compile(rf"([(+\-\u2212]?)\s*(?:({_SIGN})\.?\s*)?(.*?\d-?)\s*(?:({_SIGN}[23]?)\.?)?(\)?)")
_WORD = re.compile(r"[^\W\d_]+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_PER = re.compile(r"(\bper\b|/) *\w+")
_CLOCK_FORMAT = re.compile(r"\b(h+:mm(:ss)?|mm:ss)\b")


def split_sign(text: str) -> tuple[str, str]:
    """A number's text, and the currency or unit that stands before or after it."""
    found = _SIGNED.fullmatch(text)
    if not found or bool(found[2]) == bool(found[4]):
        return text, ""
    return found[1] + found[3] + found[5], found[2] or found[4]


def signs_in(cells: Iterable[Cell]) -> list[str]:
    """The different currencies and units that a column's numbers carry."""
    texts = (cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and cell.strip("0123456789.,- "))
    signs = {sign.lower(): sign for text in texts if (sign := split_sign(text)[1])}
    return [sign for key, sign in signs.items() if key in CURRENCIES or key in MEASURES]


def possible_currencies(signs: Iterable[str]) -> set[str] | None:
    """The currencies that all these signs may stand for: empty if they are mixed, None if none is a currency."""
    named = [CURRENCIES[sign.lower()] for sign in signs if sign.lower() in CURRENCIES]
    return set.intersection(*named) if named else None


def words_of(header: str) -> list[str]:
    return _WORD.findall(fold(_HUMP.sub(" ", header)))


def unit_in_header(header: str) -> str | None:
    """The unit of time that a header names, as in "Downtime (min)" or "repair_hours"."""
    if clock := _CLOCK_FORMAT.search(header.lower()):
        return "minutes" if clock[0] == "mm:ss" else "hours"
    words = words_of(_PER.sub("", _HUMP.sub(" ", header).replace("_", " ").lower()))
    # A single letter is a unit only at the end: not the s of "Operator's time".
    named = {TIME_UNITS.get(word) for word in words if len(word) > 1 or word == words[-1]}
    return next((unit for unit in _TIME_WORDS if unit in named), None)


def without_unit(header: str) -> str:
    """A header's letters without its unit of time."""
    words = words_of(_CLOCK_FORMAT.sub("", header))
    return "".join(word for word in words if word not in TIME_UNITS and word not in ("in", "total"))
