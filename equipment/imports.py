"""What importing machines and failures needs beyond their fields."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.errors import RuleBroken
from cmms.tabular.importing.job import Attempt, Draft
from cmms.tabular.importing.rules import ImportRules, register
from cmms.tabular.numbers import HoursReader
from equipment.models import Equipment, EquipmentType, Failure
from equipment.services import list_components

# A machine without a record for longer than this is taken to be no longer observed.
LONGEST_SILENCE = timedelta(days=365)
MACHINES_NAMED = 20
MACHINE_HEADERS = ("asset", "equipment code", "machine code")


@register(Equipment)
class EquipmentRules(ImportRules):
    needed_when_missing = ("equipment_type",)

    def complete_missing(self, named: Mapping[str, tuple[Equipment, list[Draft]]], attempt: Attempt) -> None:
        """Otherwise a machine that was scrapped long ago would seem to have run without a failure ever since."""
        ended = []
        for machine, drafts in named.values():
            instants = (value for draft in drafts for value in draft.values.values() if isinstance(value, datetime))
            last = max(instants, default=None)
            if last and timezone.now() - last > LONGEST_SILENCE:
                machine.observed_until = last
                ended.append(f"{machine.code} ({timezone.localdate(last)})")
        if ended:
            shown = ", ".join(ended[:MACHINES_NAMED])
            if len(ended) > MACHINES_NAMED:
                shown = _("%(some)s and %(others)d more") % {"some": shown, "others": len(ended) - MACHINES_NAMED}
            note = _(
                "The last record of these new machines is over a year old, so their observation ends there: %s. "
                "Clear “records end” (observed_until) on any that is still running."
            )
            attempt.report.notes.append(note % shown)


@register(Failure)
class FailureRules(ImportRules):
    aliases = {"equipment": MACHINE_HEADERS, "occurred_at": ("failure date", "date"), "downtime": ("downtime hours",)}
    readers = {"downtime": HoursReader()}

    def derive(self, values: dict[str, Any]) -> None:
        """The restart follows from the downtime, unless the row gives it too."""
        if "downtime" not in values:
            return
        hours = values.pop("downtime")
        if values.setdefault("restored_at", None) or hours is None:
            return
        if hours < 0:
            raise RuleBroken(_("A downtime cannot be negative."), field="downtime")
        if not values.get("occurred_at"):
            raise RuleBroken(_("A downtime needs the time of the failure."), field="occurred_at")
        try:
            values["restored_at"] = values["occurred_at"] + timedelta(seconds=round(hours * 3600))
        except OverflowError as error:
            raise RuleBroken(_("This downtime is too long."), field="downtime") from error

    def before_saving(self, records: Sequence[Failure], attempt: Attempt) -> None:
        """List each failed component on its machine's type."""
        if not attempt.options.create_missing or not any(failure.component_id for failure in records):
            return
        type_of = dict(Equipment.objects.values_list("pk", "equipment_type"))
        listed = set(EquipmentType.objects.values_list("pk", "components"))
        unlisted = defaultdict(set)
        for failure in records:
            if failure.component_id and (type_of[failure.equipment_id], failure.component_id) not in listed:
                unlisted[type_of[failure.equipment_id]].add(failure.component)
        for type_id, equipment_type in EquipmentType.objects.in_bulk(unlisted).items():
            attempt.require(registry.kind_of(EquipmentType), "change")
            list_components(equipment_type, filter(None, unlisted[type_id]), by=attempt.by)
