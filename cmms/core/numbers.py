"""Parses numbers as people write them."""

import re
from decimal import Decimal

from django.conf import settings
from django.utils.translation import gettext as _

from cmms.core.errors import Unreadable

POINT, COMMA = "point", "comma"

_PLAIN_SIGNS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019\uff0e\uff0c\uff0d", "--   '.,-")
_CURRENCY = re.compile(r"(?:US|A|C)?\$|[€£¥₹]|(?<![a-z])(?:eur|usd|gbp|ron|lei|chf)(?![a-z])", re.IGNORECASE)
_SIGNED = re.compile(r"\((?P<bracketed>.+)\)|-(?P<leading>.+)|(?P<trailing>.+)-|\+?(?P<positive>.+)", re.DOTALL)
_DIGITS = r"(?=.*\d)(?P<whole>\d*|(?!0)\d{1,3}(?P<gap>[%s '])\d{3}(?:(?P=gap)\d{3})*)(?:[%s](?P<fraction>\d*))?"
_UNSIGNED = {
    way: re.compile(_DIGITS % marks + r"(?<=[\d.,])(?P<exponent>[eE][-+]?\d{1,3})?")
    for way, marks in ((POINT, (",", ".")), (COMMA, (".", ",")))
}
_PLAIN_WITH_POINT = re.compile(r"-?\d+(\.\d+)?")


def parse_number(text: str, way: str) -> Decimal:
    if way == POINT and _PLAIN_WITH_POINT.fullmatch(text):
        return Decimal(text)
    bare = _CURRENCY.sub("", text.translate(_PLAIN_SIGNS).replace(settings.CURRENCY, ""), count=1).strip()
    signed = _SIGNED.fullmatch(bare)
    parts = signed and _UNSIGNED[way].fullmatch(signed[signed.lastindex or 0].strip())
    if not signed or not parts or not (parts["whole"] or parts["fraction"]):
        raise Unreadable(_("This is not a number such as %s.") % ("1234.5" if way == POINT else "1234,5"))
    whole = parts["whole"].replace(parts["gap"] or " ", "")
    sign = "" if signed["positive"] else "-"
    return Decimal(f"{sign}{whole or 0}.{parts['fraction'] or 0}{parts['exponent'] or ''}")
