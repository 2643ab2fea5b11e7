"""The rule that a record names only a component that its machine's type lists."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import RuleBroken
from equipment.models import Component, Equipment


def listed_components(equipment_ids: Iterable[int]) -> set[tuple[int, int | None]]:
    """Pairs of ids: a machine, and a component that its type lists."""
    listings = Equipment.objects.values_list("pk", "equipment_type__components")
    return {pair for ids in in_batches(set(equipment_ids)) for pair in listings.filter(pk__in=ids)}


def unlisted_component(machine: Equipment, component: Component | None, field: str = "component") -> RuleBroken:
    message = _("The type of %(machine)s does not list the component %(component)s.")
    return RuleBroken(message % {"machine": machine.code, "component": component}, field=field)
