"""Import rules for plans."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.tabular.importing.job import Draft, ImportReport
from cmms.tabular.importing.rules import Extra, ImportRules, Layout, register
from cmms.tabular.importing.targets import in_every_language
from cmms.tabular.readers.words import CodesReader
from equipment.imports import MACHINE_HEADERS
from workorders.imports.intervals import IntervalReader, derive_interval, interval_in_words
from workorders.imports.spellings import PLANNED_WORK, PRIORITIES
from workorders.models import Plan
from workorders.models.plans import Period

INTERVALS_NAMED = 12


@register(Plan)
class PlanRules(ImportRules):
    is_usual = True
    aliases = {
        "code": ("PMNUM", "maintenance plan"),
        "equipment": MACHINE_HEADERS,
        "every": ("frequency", "interval", "cycle", "periodicity", "recurrence"),
        "unit": ("FREQUNIT", "frequency unit", "interval unit", "recurrence type"),
        "months": ("active months", "season months"),
    }
    spellings = {
        "kind": PLANNED_WORK,
        "priority": PRIORITIES,
        "timing": {"scheduled date": "fixed", "completed date": "floating"},
    }
    readers = dict.fromkeys(
        ("every", "unit"),
        IntervalReader({text: p for p in Period.values for text in in_every_language(Period(p).label)}),
    )
    extras = {"weekdays": Extra(_("days of the week"), CodesReader(), ("days of week",))}
    layouts = [
        # Atlas CMMS.
        Layout(
            ("Name", "Recurrence Type", "Asset Name"),
            {
                "code": "Name",
                "name": "Title",
                "equipment": "Asset Name",
                "kind": "Category",
                "timing": "Recurrence Based On",
                "assignees": "",
            },
        )
    ]

    def derive(self, values: dict[str, Any]) -> None:
        derive_interval(values)

    def complete(self, record: Plan, values: Mapping[str, Any]) -> None:
        """A row that names a machine is a plan for that machine. Its type serves only to create a missing one."""
        if values.get("equipment") and values.get("equipment_type"):
            record.equipment_type = None

    def describe(self, drafts: Sequence[Draft], report: ImportReport) -> None:
        counts = Counter(interval_in_words(draft.values) for draft in drafts)
        if listed := [f"{words} ({count})" for words, count in counts.most_common(INTERVALS_NAMED) if words]:
            report.understood.append(gettext("The usual intervals: %s.") % ", ".join(listed))
        if on_days := [f"{draft.row.line}" for draft in drafts if draft.values.get("weekdays")]:
            note = gettext("A plan falls on the weekday of its start. The days of the week are not kept, on lines: %s.")
            report.notes.append(note % ", ".join(on_days[:INTERVALS_NAMED]))
