"""Reads whether work was done from the status words of SAP PM, Maximo and plain language."""

import re
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.errors import Unreadable
from cmms.tabular.cells import Cell, as_text, name_key
from cmms.tabular.hints import hinted
from cmms.tabular.readers.conventions import Reader

DONE = ("completed", "accepted")
_WORDS = {
    "requested": "WAPPR, new, created, draft, submitted, waiting on approval, waiting for approval, awaiting approval",
    "planned": "APPR, WSCH, SCHED, open, approved, released, scheduled, assigned, pending, not started, to do, "
    "overdue, backlog, waiting to be scheduled, deschis",
    "in-progress": "INPRG, started, ongoing, WIP, in process, work in progress, partially complete, in lucru",
    "on-hold": "WMATL, WPCOND, hold, paused, deferred, postponed, waiting, waiting on material, waiting for parts, "
    "awaiting parts, waiting on plant cond",
    "completed": "COMP, done, complete, finished, resolved, fixed, work complete, technically completed, "
    "closed completed, finalizat",
    "accepted": "CLOSE, HISTEDIT, closed, inchis",
    "rejected": "declined, denied",
    "cancelled": "CAN, cancel, canceled, void, voided, deleted, duplicate, withdrawn, skipped, anulat",
}
_MEANINGS = {name_key(word): status for status, words in _WORDS.items() for word in (status, *words.split(", "))}
# SAP lists all the statuses that an order or a notification has. The first of these that is among them decides.
_SAP = (
    ("cancelled", {"DLFL", "DLT", "NCMP", "LÖVM", "NAUS"}),
    ("accepted", {"CLSD", "ABGS"}),
    ("completed", {"TECO", "CNF", "NOCO", "TABG", "RÜCK"}),
    ("on-hold", {"LKD", "NOPO"}),
    ("in-progress", {"PCNF", "NOPR", "TRÜC"}),
    ("planned", {"REL", "PREL", "FREI"}),
    ("requested", {"CRTD", "OSNO", "EROF"}),
)
_SAP_LIST = re.compile(r"\w{2,4}([\s,;/|]+\w{2,4})*[\s*]*")
_NEGATIONS = {"NO", "NOT", "NON", "UN"}


def status_of(cell: Cell) -> str | None:
    """The status that a cell names, or None if it is unknown."""
    text = as_text(cell)
    if status := _MEANINGS.get(name_key(text)):
        return status
    if _SAP_LIST.fullmatch(text) and _NEGATIONS.isdisjoint(words := set(re.findall(r"\w+", text.upper()))):
        return next((status for status, deciding in _SAP if words & deciding), None)
    # A code with its description: "COMP - Completed".
    meanings = {_MEANINGS.get(name_key(part)) for part in re.split(r" - |[:(]", text)}
    return meanings.pop() if len(meanings) == 1 else None


class StatusReader(Reader):
    """Gives an order's status. `labels` are further words, each with its status."""

    def __init__(self, labels: Mapping[str, Any] | None = None, field: str = "status") -> None:
        self.field = field
        self.labels = {name_key(label): status for label, status in (labels or {}).items()}

    def read(self, cell: Cell, way: str) -> str:
        if status := self.labels.get(name_key(cell)) or status_of(cell):
            return status
        problem = _("This is not one of: %s.") % ", ".join(_WORDS)
        command = _("Say what it means with --value %s:WORD=MEANING.") % self.field
        raise Unreadable(hinted(problem, command=command, page=_("Choose its meaning in the set-up.")))
