"""What other systems call priorities and kinds of work."""

from typing import Any

from workorders.models import Priority, WorkKind


def by_spelling(words: dict[Any, str]) -> dict[str, str]:
    """Turn each value's spellings, given between commas, into a lookup."""
    return {word: value for value, listed in words.items() for word in listed.split(", ")}


PRIORITIES = by_spelling(
    {
        Priority.URGENT: "1, very high, 1-very high, critical",
        Priority.HIGH: "2, 2-high",
        Priority.NORMAL: "3, medium, 3-medium, none",
        Priority.LOW: "4, 5, 4-low",
    }
)


PLANNED_WORK = by_spelling(
    {
        WorkKind.SYSTEMATIC: "PM02, PM, preventive, preventative, planned, preventiv, preventive maintenance",
        WorkKind.CONDITION_BASED: "PdM, CBM, predictive",
        WorkKind.INSPECTION: "INSP, CAL, safety",
    }
)
