from django import template

from equipment.units import amount

register = template.Library()
register.filter(amount)
