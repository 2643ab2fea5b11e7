"""Import rules for the history of work orders."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from cmms.core.display import NOTHING, exact
from cmms.tabular.importing.job import Attempt, Draft, ImportReport
from cmms.tabular.importing.rules import Extra, Layout, register
from cmms.tabular.importing.targets import in_every_language
from cmms.tabular.readers.dates import InstantReader
from cmms.tabular.readers.numbers import HoursReader, MoneyReader
from cmms.tabular.readers.statuses import StatusReader
from cmms.tabular.readers.words import BooleanReader
from equipment.imports import EVENT_ALIASES, MACHINE_HEADERS, STATUS_HEADERS, EventRules, list_named_components, shifted
from workorders.imports.spellings import PLANNED_WORK, PRIORITIES, by_spelling
from workorders.models import Status, WorkKind, WorkOrder
from workorders.models.terms import CORRECTIVE, DONE, DROPPED, OPEN

RENEWING = (WorkKind.SYSTEMATIC, WorkKind.CONDITION_BASED)
TITLE_LENGTH = 200
TIMES = {"stopped_at", "restarted_at", "started_at", "completed_at"}
COSTS = ("material_cost", "contractor_cost", "other_cost")


@register(WorkOrder)
class OrderRules(EventRules):
    aliases = {
        "title": ("short text", "original short text", "work order description", "wo description", "task"),
        "equipment": MACHINE_HEADERS,
        "kind": ("order type", "work type", "work order type", "wo type", "pm type", "maintenance type", "type"),
        "status": STATUS_HEADERS,
        "due_on": ("due date",),
        "stopped_at": EVENT_ALIASES["stopped"],
        "restarted_at": EVENT_ALIASES["restarted"],
        "started_at": ("actual start", "ACTSTART", "start"),
        "completed_at": ("actual finish", "ACTFINISH", "actual end", "finish", "end"),
        "material_cost": ("material cost", "ACTMATCOST"),
        "contractor_cost": ("ACTSERVCOST",),
        "reference": EVENT_ALIASES["reference"],
    }
    time_aliases = {"stopped_at": EVENT_ALIASES["stopped time"], "restarted_at": EVENT_ALIASES["restarted time"]}
    spellings = {
        "kind": PLANNED_WORK
        | by_spelling(
            {
                WorkKind.CORRECTIVE: "PM01, CM, EM, BD, breakdown, emergency, repair, corrective maintenance, "
                "corectiv, avarie"
            }
        ),
        "priority": PRIORITIES,
    }
    readers = {"status": StatusReader({text: s for s in Status.values for text in in_every_language(Status(s).label)})}
    layouts = [
        # Atlas CMMS. It names people by their e-mail address.
        Layout(
            ("Title", "Asset Name", "Completed On"),
            {
                "reference": "ID",
                "equipment": "Asset Name",
                "functional_location": "Location Name",
                "kind": "Category",
                "completed_at": "Completed On",
                "report": "Feedback",
                "assignees": "",
            },
        )
    ]
    spans = [("started_at", "completed_at"), ("stopped_at", "restarted_at")]
    measured_by = {"downtime": spans[::-1], "duration": spans[:1]}
    guesses = {
        "DATE": spans[0],
        "CLOCK": spans[0],
        "DURATION": ("downtime",),
        "MONEY": ("cost",),
        "STATUS": ("status",),
        "CODE": ("equipment",),
        "TEXT": ("title",),
    }
    extras = {
        **EventRules.extras,
        "date": Extra(_("date of the work"), InstantReader(), EVENT_ALIASES["date"]),
        "duration": Extra(_("hours from start to finish"), HoursReader()),
        "preventive": Extra(_("preventive, yes or no"), BooleanReader(())),
        "labour_cost": Extra(_("labour cost"), MoneyReader(2), ("labor cost", "ACTLABCOST")),
        "cost": Extra(_("total cost"), MoneyReader(2), EVENT_ALIASES["cost"]),
    }
    derived = ("title",)

    def derive(self, values: dict[str, Any]) -> None:
        """Derive kind, costs, title and times.

        A row with a status and all four times, as in our exports, is complete.
        """
        super().derive(values)
        if "preventive" in values:
            is_preventive = values.pop("preventive")
            values["kind"] = values.get("kind") or (WorkKind.SYSTEMATIC if is_preventive else WorkKind.CORRECTIVE)
        _derive_costs(values)
        day, hours, downtime = (values.pop(name, None) for name in ("date", "duration", "downtime"))
        if "equipment" not in values:
            return  # The row only corrects a stored order.
        _derive_title(values)
        if not (values.get("status") and values.keys() >= TIMES) or day or downtime is not None:
            _derive_times(values, day, hours, downtime)
        if "component" in values and "kind" in values and "renews" not in values:
            values["renews"] = [values["component"]] if values["component"] and values["kind"] in RENEWING else []

    def describe(self, drafts: Sequence[Draft], report: ImportReport) -> None:
        rows = [draft.values for draft in drafts if "equipment" in draft.values]
        statuses = Counter(row.get("status") for row in rows)
        done = [row for row in rows if row.get("completed_at")]
        failures = sum(1 for row in done if (row.get("kind") or WorkKind.CORRECTIVE) in CORRECTIVE)
        still_open, dropped = (sum(statuses[status] for status in group) for group in (OPEN, DROPPED))
        unstated = sum(1 for row in done if not row.get("status"))
        for count, sentence in (
            (len(done), ngettext("%s order was done.", "%s orders were done.", len(done))),
            (
                failures,
                ngettext(
                    "%s is corrective, and counts as a failure.", "%s are corrective, and count as failures.", failures
                ),
            ),
            (
                unstated,
                ngettext(
                    "%s has no status, and is taken as done because it has a date.",
                    "%s have no status, and are taken as done because they have a date.",
                    unstated,
                ),
            ),
            (still_open, ngettext("%s order is still open.", "%s orders are still open.", still_open)),
            (
                dropped,
                ngettext("%s order was cancelled or rejected.", "%s orders were cancelled or rejected.", dropped),
            ),
        ):
            if count:
                report.understood.append(sentence % exact(count))

    def before_saving(self, records: Sequence[WorkOrder], attempt: Attempt) -> None:
        named = ((o, c) for o in records for c in (o.component, *o.pending_links.get("renews", ())))
        list_named_components(((order.equipment_id, component) for order, component in named if component), attempt)
        if renewals := sum(1 for order in records if order.completed_at and order.pending_links.get("renews")):
            note = gettext("Orders taken to renew their component, which ends its life as a suspension: %d.")
            attempt.report.notes.append(note % renewals)


def _derive_title(values: dict[str, Any]) -> None:
    """Derive the title from the one text that other systems have, which may be too long for it."""
    if "title" not in values and "description" not in values:
        if "reference" not in values:
            values["title"] = NOTHING
        return
    text = (values["title"] if "title" in values else values.pop("description")) or NOTHING
    values["title"] = Truncator(text.partition("\n")[0]).chars(TITLE_LENGTH)
    if values["title"] != text:
        values["description"] = "\n".join(filter(None, [text, values.get("description")]))


def _derive_costs(values: dict[str, Any]) -> None:
    """Store an imported labour cost as another cost: an order's comes from booked hours, which a history lacks."""
    if "labour_cost" in values:
        parts = [cost for cost in (values.pop("labour_cost"), values.get("other_cost")) if cost is not None]
        values["other_cost"] = sum(parts) if parts else None
    if "cost" in values:
        total, other = values.pop("cost"), values.setdefault("other_cost", None)
        if total is not None:
            values["other_cost"] = (other or 0) + total - sum(values.get(name) or 0 for name in COSTS)


def _derive_times(
    values: dict[str, Any], day: datetime | None, hours: Decimal | None, downtime: Decimal | None
) -> None:
    """Fill in the times. A past order is done, and a corrective one is a failure at its row's earliest time."""
    if values.get("status") not in (None, *DONE):
        _keep_undone(values, day)
        return
    start, end = values.get("started_at"), values.get("completed_at")
    if hours is not None:
        start = start or day or (end and shifted(end, -hours, "duration"))
        end = end or (start and shifted(start, hours, "duration"))
    stop, restart = values.get("stopped_at"), values.get("restarted_at")
    if not stop and ((values.get("kind") or WorkKind.CORRECTIVE) in CORRECTIVE or downtime):
        stop = start or day or end
        restart = restart or (end if start and downtime is None else None)
    if stop and not restart and downtime is not None:
        restart = shifted(stop, downtime, "downtime")
    if not end and (past := [at for at in (day, start, stop, restart) if at]):
        end = max(past)
    times = {"started_at": start, "completed_at": end, "stopped_at": stop, "restarted_at": restart}
    values.update({name: at for name, at in times.items() if at or name in values})


def _keep_undone(values: dict[str, Any], day: datetime | None) -> None:
    """An open or cancelled order has no completion and no stop, so it is no failure. Its date is when it is due."""
    if day and values["status"] in OPEN and not values.get("due_on"):
        values["due_on"] = timezone.localdate(day)
    values.update(dict.fromkeys(values.keys() & {"completed_at", "stopped_at", "restarted_at"}))
