"""Services for machines and equipment types."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy

from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import instant
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService, TreeService
from cmms.core.services.records import values_of
from equipment.models import Component, Equipment, EquipmentType, Supplier
from equipment.services import retirement, stays
from equipment.signals import history_changed
from equipment.warranty import check_warranty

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
        if isinstance(machine.parent, Equipment) and (machine.location_id is None or _changes_carrier(change)):
            machine.location_id = machine.parent.location_id or machine.location_id
        retirement.follow_parent(change)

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
        check_warranty(machine)
        if machine.moved_at and change.before and change.touches(*stays.PLACE):
            is_free = machine.is_correction or machine.is_carried
            stays.check_date(machine.moved_at, after=None if is_free else stays.last_move(machine))

    def explain(self, change: Change[Equipment]) -> str:
        if change.before is None or not change.touches(*stays.PLACE):
            return ""
        if change.record.is_correction:
            return _("A correction, not a move")
        return _("Moved on %s") % instant(change.record.moved_at) if change.record.moved_at else ""

    def announce(self, changes: Sequence[Change[Equipment]]) -> None:
        for change in changes:
            if change.before and change.touches("equipment_type_id"):
                # The machine's failures keep their components, so the new type must list them.
                failed = Component.objects.filter(failures__equipment=change.record).distinct()
                list_components(change.record.equipment_type, failed, by=change.by)
        stays.follow_all(changes)
        self._bring_assemblies(changes)
        for change in changes:
            change.record.forget_move()
        affected = [change for change in changes if change.touches(*LIFE_FIELDS, "criticality")]
        history_changed.send(
            Equipment, equipment_ids=values_of(affected, "pk"), type_ids=values_of(affected, "equipment_type_id")
        )

    def _bring_assemblies(self, changes: Sequence[Change[Equipment]]) -> None:
        """Let assemblies, and theirs in turn, retire with their machine, and move with it if they shared its place."""
        leading = {c.record.pk: c for c in changes if c.before and c.touches("location_id", "retired_at")}
        by_parent = defaultdict(list)
        for ids in in_batches(leading):
            for assembly in Equipment.objects.filter(parent__in=ids):
                by_parent[assembly.parent_id].append(assembly)
        for parent_id, assemblies in by_parent.items():
            change = leading[parent_id]
            following = [assembly for assembly in assemblies if _follow_parent(assembly, change)]
            has_moved = change.touches("location_id")
            reason = _("Moved with %(machine)s") if has_moved else _("Follows the retirement of %(machine)s")
            self.save_all(following, by=change.by, reason=reason % {"machine": change.record.code})


def _changes_carrier(change: Change[Equipment]) -> bool:
    """Whether an assembly that stood with its machine goes to another, with no word on its location."""
    before = change.before
    if before is None or not change.touches("parent_id") or change.touches("location_id"):
        return False
    return isinstance(before.parent, Equipment) and before.parent.location_id == before.location_id


def _follow_parent(assembly: Equipment, of_parent: Change[Equipment]) -> bool:
    """Bring an assembly in line with a change of its parent, and say whether that alters it."""
    parent, stored = of_parent.record, copy(assembly)
    assembly.parent = parent
    if of_parent.before and assembly.location_id == of_parent.before.location_id:
        assembly.location_id = parent.location_id
        assembly.moved_at, assembly.is_correction, assembly.is_carried = parent.moved_at, parent.is_correction, True
    change = Change(assembly, stored, of_parent.by)
    retirement.follow_parent(change)
    return change.touches("location_id", "retired_at", "retires_with_parent")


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
