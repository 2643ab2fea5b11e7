from decimal import Decimal

from django import template

from cmms.core.forms.fields import NumberBox

register = template.Library()


@register.filter
def typed(quantity: Decimal) -> str | None:
    """A quantity as a form's box holds it: with no thousands separator."""
    return NumberBox().format_value(quantity)
