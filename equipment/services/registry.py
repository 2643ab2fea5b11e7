"""Services for machines and equipment types."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService, TreeService
from cmms.core.services.records import values_of
from equipment.models import Component, Equipment, EquipmentType, Supplier
from equipment.signals import history_changed

# Changing any of these changes a machine's lives.
LIFE_FIELDS = (
    "equipment_type_id",
    "commissioned_at",
    "retired_at",
    "observed_since",
    "observed_until",
    "hours_per_week",
    "downtime_cost",
    "location_id",
)


class EquipmentTypeService(RecordService[EquipmentType]):
    def check(self, change: Change[EquipmentType]) -> None:
        listed = change.record.pending_links.get("components")
        if change.before is None or listed is None:
            return
        failed = Component.objects.filter(failures__equipment__equipment_type=change.record)
        if dropped := failed.exclude(pk__in=[component.pk for component in listed]).first():
            message = _("%(component)s must stay: failures of this type name it.") % {"component": dropped}
            raise RuleBroken(message, field="components")

    def announce(self, changes: Sequence[Change[EquipmentType]]) -> None:
        history_changed.send(EquipmentType, equipment_ids=(), type_ids=values_of(changes, "pk"))


class EquipmentService(TreeService[Equipment]):
    def complete(self, change: Change[Equipment]) -> None:
        machine = change.record
        if machine.location_id is None and isinstance(machine.parent, Equipment):
            machine.location_id = machine.parent.location_id

    def check(self, change: Change[Equipment]) -> None:
        machine = change.record
        for first, then, message in (
            ("commissioned_at", "retired_at", _("It cannot be retired before it was commissioned.")),
            ("commissioned_at", "observed_until", _("Its records cannot end before it was commissioned.")),
            ("observed_since", "observed_until", _("Its records cannot end before they begin.")),
            ("observed_since", "retired_at", _("It cannot be retired before its records begin.")),
        ):
            start, end = getattr(machine, first), getattr(machine, then)
            if start and end and end < start:
                raise RuleBroken(message, field=then)

    def announce(self, changes: Sequence[Change[Equipment]]) -> None:
        for change in changes:
            if change.before and change.touches("equipment_type_id"):
                # The machine's failures keep their components, so the new type must list them.
                failed = Component.objects.filter(failures__equipment=change.record).distinct()
                list_components(change.record.equipment_type, failed, by=change.by)
            if change.before and change.touches("location_id"):
                self._bring_assemblies(change.record, change.before.location_id, change.by)
        affected = [change for change in changes if change.touches(*LIFE_FIELDS)]
        history_changed.send(
            Equipment, equipment_ids=values_of(affected, "pk"), type_ids=values_of(affected, "equipment_type_id")
        )

    def _bring_assemblies(self, machine: Equipment, old_location_id: int | None, by: User | None) -> None:
        """Move the assemblies that shared the machine's old location with it, and theirs in turn."""
        assemblies = list(Equipment.objects.filter(parent=machine, location=old_location_id))
        for assembly in assemblies:
            assembly.location_id = machine.location_id
        self.save_all(assemblies, by=by, reason=_("Moved with %(machine)s") % {"machine": machine.code})


suppliers = RecordService[Supplier]()
components = RecordService[Component]()
equipment_types = EquipmentTypeService()
machines = EquipmentService()


def list_components(equipment_type: EquipmentType, wanted: Iterable[Component], *, by: User | None) -> None:
    """Add to a type those of the components that it does not list yet."""
    equipment_type.refresh_from_db()
    listed = set(equipment_type.components.all())
    if missing := set(wanted) - listed:
        equipment_type.pending_links["components"] = [*listed, *missing]
        equipment_types.save(equipment_type, by=by)
