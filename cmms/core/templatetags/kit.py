"""Tags and filters that every template has."""

from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any
from uuid import uuid4

from django import template
from django.conf import settings
from django.utils.html import format_html
from django.utils.timesince import timesince
from django.utils.translation import get_language
from django_tables2.rows import BoundRow
from lucide.templatetags.lucide import lucide

from cmms.core import display, navigation, registry, site
from cmms.core.access import REPORTERS
from cmms.core.declarations import Action, Kind, Panel
from cmms.core.models import Listed, User
from cmms.core.tables import RecordTable
from cmms.core.views.once import FIELD

register = template.Library()

for formatter in (
    display.number,
    display.exact,
    display.hours,
    display.percent,
    display.money,
    display.rough_money,
    display.instant,
):
    register.filter(formatter.__name__, formatter)
register.simple_tag(display.badge)


@cache
def _icon(name: str, size: int) -> str:
    return lucide(name, size=size, **{"class": "icon", "aria-hidden": "true"})


@register.simple_tag
def icon(name: str, size: int = 18) -> str:
    return _icon(name, size)


@register.simple_tag
def kind_url(kind: Kind[Any], page: str, *args: object) -> str:
    return kind.url(page, *args)


@register.inclusion_tag("core/records/action_button.html", takes_context=True)
def action_button(
    context: template.RequestContext, action: Action, record: Listed, css: str, back: str = ""
) -> dict[str, Any]:
    """Render an action's button. `back` is a query string that names the page to return to."""
    url = f"{registry.kind_of(type(record)).url(action.name, record.pk)}?{back}".rstrip("?")
    return {"action": action, "url": url, "css": css, "csrf_token": context.get("csrf_token")}


@register.simple_tag
def unique() -> str:
    return uuid4().hex


@register.simple_tag
def once() -> str:
    """Marks a form, so that sending it twice acts once."""
    return format_html('<input type="hidden" name="{}" value="{}">', FIELD, unique())


@register.filter
def cells(row: BoundRow) -> list[tuple[str, str, str]]:
    return row.table.cells(row.record)


@register.simple_tag
def table_body(table: RecordTable, ticks: object) -> str:
    return table.body(ticks=bool(ticks))


@register.filter
def cents(amount: Decimal) -> Decimal:
    return round(amount, 2)


@register.filter
def kind_label(record: Listed) -> str:
    return registry.kind_of(type(record)).label


@register.filter
def elapsed(since: datetime) -> str:
    return timesince(since, depth=1)


@register.filter
def may_report(user: User) -> bool:
    return user.role in REPORTERS


@register.inclusion_tag("core/sidebar.html", takes_context=True)
def sidebar(context: template.RequestContext) -> dict[str, Any]:
    request: Any = context.request
    user, here = request.user, navigation.listed_page(request.user, request.path)
    # The template calls these three only if it has not kept this menu.
    links = partial(navigation.daily_links, user)
    return {
        "links": links,
        "first_page": partial(navigation.landing_url, user),
        "is_further_down": lambda: here and all(link.url != here for link in links()),
        "site_name": site.followed.name,
        "here": here,
        "user": user,
        "languages": [(code, name) for code, name in settings.LANGUAGES if code != get_language()],
        # The answer to a form may have no page to return to.
        "back": request.get_full_path() if request.method == "GET" else "",
    }


@register.simple_tag(takes_context=True)
def panel(context: template.RequestContext, shown: Panel, values: dict[str, Any]) -> str:
    with context.push(values):
        return context.template.engine.get_template(shown.template).render(context)  # type: ignore[union-attr]
