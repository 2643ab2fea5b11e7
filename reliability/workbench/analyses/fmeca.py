"""The FMECA worksheet: failure modes ranked by risk number, and the criticality matrix."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import bar_chart
from cmms.core.display import NOTHING, exact
from cmms.core.serializers import Input
from reliability.reports import Report, Table
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Rows

# The failures of one machine in a year, above which the occurrence is 2, 3... 10.
OCCURRENCE_STEPS = (0.01, 0.03, 0.1, 0.2, 0.5, 1, 2, 5, 10)
DISAGREES_FROM = 3
RATINGS = ("severity", "occurrence", "detection")


def occurrence_of(yearly_rate: float) -> int:
    return 1 + sum(yearly_rate > step for step in OCCURRENCE_STEPS)


def disagrees(occurrence: int, yearly_rate: float | None) -> bool:
    return yearly_rate is not None and abs(occurrence - occurrence_of(yearly_rate)) >= DISAGREES_FROM


def _risk(row: dict[str, Any]) -> int:
    return prod(row[name] for name in RATINGS)


def _risk_after(row: dict[str, Any]) -> int | None:
    """The risk number once the action is taken. None if the row has no new rating."""
    if not any(f"{name}_after" in row for name in RATINGS):
        return None
    return prod(row.get(f"{name}_after", row[name]) for name in RATINGS)


class RatedModeSerializer(Input):
    mode = serializers.CharField(max_length=500)
    severity, occurrence, detection = (inputs.whole(None, 10) for _name in RATINGS)
    yearly_rate = inputs.Amount(required=False, help_text="The failures seen, for one machine in a year.")
    action = serializers.CharField(max_length=500, default="")
    severity_after, occurrence_after, detection_after = (inputs.whole(None, 10, required=False) for _name in RATINGS)


class FmecaInput(Input):
    modes = Rows(
        RatedModeSerializer,
        _("Failure modes"),
        _(
            "Columns: mode; severity, occurrence, detection (1 to 10); and, if known, yearly_rate, action, and each "
            "rating with “_after”."
        ),
        1000,
    )


@dataclass(frozen=True)
class RankedMode:
    mode: str
    risk: int
    risk_after: int | None
    proposed_occurrence: int | None
    disagrees: bool


@dataclass(frozen=True)
class Criticality:
    """`matrix[severity - 1][occurrence - 1]` counts the modes."""

    modes: list[RankedMode]
    matrix: list[list[int]]


class Fmeca(Analysis[Criticality]):
    name = "fmeca"
    topic = Topic.RISK
    title = _("FMECA")
    question = _("What can go wrong, and what first?")
    input = FmecaInput
    example = {
        "modes": [
            {
                "mode": "Bearing seizes",
                "severity": 8,
                "occurrence": 5,
                "detection": 6,
                "action": "Monitor vibration",
                "detection_after": 2,
            },
            {"mode": "Seal leaks", "severity": 4, "occurrence": 3, "detection": 3, "yearly_rate": 2.4},
            {"mode": "Shaft breaks", "severity": 10, "occurrence": 2, "detection": 8},
        ]
    }

    @cached_property
    def ranked_rows(self) -> list[dict[str, Any]]:
        """The given rows, the highest risk first. Two rows may name the same mode."""
        return sorted(self.given.modes, key=lambda row: (-_risk(row), -row["severity"]))

    def compute(self) -> Criticality:
        modes, cells = [], Counter((row["severity"], row["occurrence"]) for row in self.given.modes)
        for row in self.ranked_rows:
            rate = row.get("yearly_rate")
            proposed = None if rate is None else occurrence_of(rate)
            is_doubtful = disagrees(row["occurrence"], rate)
            modes.append(RankedMode(row["mode"], _risk(row), _risk_after(row), proposed, is_doubtful))
        return Criticality(modes, [[cells[s, o] for o in range(1, 11)] for s in range(1, 11)])

    def present(self, result: Criticality) -> Report:
        first, scale = result.modes[0], range(1, 11)
        pairs = list(zip(result.modes, self.ranked_rows, strict=True))
        rows = [
            [
                ranked.mode,
                row["action"],
                *(str(row[name]) for name in RATINGS),
                exact(ranked.risk),
                str(ranked.risk_after or NOTHING),
            ]
            for ranked, row in pairs
        ]
        highest: dict[str, int] = {}
        for ranked in result.modes[:6]:
            highest.setdefault(ranked.mode, ranked.risk)
        header = [_("Failure mode"), _("Action"), _("Severity"), _("Occurrence"), _("Detection"), _("Risk"), _("After")]
        matrix = Table(
            _("Criticality matrix: severity against occurrence"),
            [_("Severity"), *map(str, scale)],
            [[str(s), *(str(count or "") for count in result.matrix[s - 1])] for s in reversed(scale)],
            shades=[[0, *(s * o / 100 for o in scale)] for s in reversed(scale)],
        )
        doubt = gettext("“%(mode)s” is rated %(rated)s for occurrence, but its records say %(seen)s.")
        return Report(
            gettext("Act first on “%(mode)s”, whose risk number is %(risk)s.")
            % {"mode": first.mode, "risk": first.risk},
            warnings=[
                doubt % {"mode": ranked.mode, "rated": row["occurrence"], "seen": ranked.proposed_occurrence}
                for ranked, row in pairs
                if ranked.disagrees
            ],
            charts=[bar_chart(_("The highest risk numbers"), highest, _("Risk"))],
            tables=[Table(_("Worksheet"), header, rows, text_columns=2), matrix],
            method=[
                _(
                    "The risk number is severity x occurrence x detection. Look at every severity of 9 or 10, "
                    "whatever its number."
                )
            ],
        )
