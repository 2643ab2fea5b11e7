"""Formats numbers, money, dates, badges and links for pages."""

import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.template.defaultfilters import linebreaksbr
from django.utils import timezone
from django.utils.formats import date_format, get_format, number_format
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from cmms.core import kind_index, site, wall_clock
from cmms.core.fields import MoneyField, MonthsField
from cmms.core.models import CustomField, Listed, User
from cmms.core.months import months_in_words

NOTHING = "\N{EM DASH}"


def number(value: float | Decimal | None, digits: int = 3) -> str:
    """An estimate, to `digits` significant digits: more would claim a precision that it lacks."""
    if value is None or math.isnan(value):
        return NOTHING
    if math.isinf(value):
        return "\N{INFINITY}"
    rounded = f"{float(value):.{digits}g}"
    if value and not 1e-6 <= abs(float(value)) < 1e12:
        return rounded.replace(".", get_format("DECIMAL_SEPARATOR"))
    return exact(Decimal(rounded))


def listed(texts: Iterable[str]) -> str:
    """Join figures into a list, with another separator where the comma is the decimal mark."""
    return ("; " if get_format("DECIMAL_SEPARATOR") == "," else ", ").join(texts)


def exact(value: float | Decimal) -> str:
    return number_format(Decimal(str(value)).normalize() + 0, force_grouping=True)


def hours(value: float | None) -> str:
    return NOTHING if value is None else f"{number(value)}\N{NO-BREAK SPACE}h"


def percent(share: float | None, places: int = 1) -> str:
    if share is None:
        return NOTHING
    # Rounding must not turn "nearly" into "always" or "never".
    step = 10**-places
    shown = min(max(100 * share, step), 100 - step) if 0 < share < 1 else 100 * share
    sign = "<" if shown > 100 * share * 2 else ""
    return f"{sign}{number_format(round(shown, places), places)}\N{NO-BREAK SPACE}%"


def money(amount: float | Decimal | None) -> str:
    if amount is None:
        return NOTHING
    # A unit price may be finer than a cent.
    is_fine = isinstance(amount, Decimal) and amount != round(amount, 2)
    figure = exact(Decimal(amount)) if is_fine else number_format(f"{amount:.2f}", 2, force_grouping=True)
    return f"{figure}\N{NO-BREAK SPACE}{settings.CURRENCY}"


def rough_money(amount: float | None) -> str:
    """An estimated amount of money, without cents."""
    return NOTHING if amount is None else f"{number(amount)}\N{NO-BREAK SPACE}{settings.CURRENCY}"


def instant(at: datetime | None) -> str:
    if at is None:
        return NOTHING
    local = timezone.localtime(at)
    shown = date_format(local, "DATETIME_FORMAT")
    return f"{shown} ({wall_clock.offset_name(at)})" if wall_clock.shows_twice(local) else shown


def badge(word: StrOrPromise, tone: str) -> str:
    """A status, as word and colour. Tones: good, warning, bad, info, neutral."""
    return format_html('<span class="status status-{}">{}</span>', tone, word)


def link(record: Listed, user: User, text: str = "") -> str:
    """A record's name, as a link if the user's role may open it."""
    if not kind_index.kind_of(type(record)).allows(user, "view"):
        return text or str(record)
    return format_html('<a href="{}">{}</a>', record.get_absolute_url(), text or record)


def plain_value(field: Any, value: Any) -> str:
    """The value of a model field that is no relation."""
    if value is None or value == "":
        return NOTHING
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(field, MoneyField):
        return money(value)
    if isinstance(field, MonthsField):
        return months_in_words(value) if value else NOTHING
    if isinstance(value, list):
        return "; ".join(map(str, value)) or NOTHING
    return _by_type(value)


def custom_value(field: CustomField, values: Mapping[str, Any] | None) -> str:
    """One of a record's `custom_values`."""
    value = field.loaded((values or {}).get(field.slot))
    return NOTHING if value is None else _by_type(value)


def custom_facts(record: Any) -> list[tuple[str, str]]:
    """The name and value of each of the site's own fields that the record has filled."""
    own = ((capfirst(f.name), custom_value(f, record.custom_values)) for f in site.custom_fields(type(record)))
    return [(name, value) for name, value in own if value != NOTHING]


def _by_type(value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, datetime):
        return instant(value)
    if isinstance(value, date):
        return date_format(value)
    if isinstance(value, float):
        return str(value).replace(".", get_format("DECIMAL_SEPARATOR"))
    return exact(value) if isinstance(value, Decimal) else str(value)


def field_value(record: Listed, name: str, user: User) -> str:
    field, value = record._meta.get_field(name), getattr(record, name)
    if field.many_to_many:
        return format_html_join(", ", "{}", ((link(other, user),) for other in value.all())) or NOTHING
    if field.is_relation:
        return NOTHING if value is None else link(value, user)
    shown = plain_value(field, value)
    return linebreaksbr(shown, autoescape=True) if isinstance(field, models.TextField) else shown
