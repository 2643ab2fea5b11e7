"""The input table of observed lives that the life analyses share."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.serializers import Input
from reliability import engine
from reliability.workbench.analyses.inputs import Amount, whole
from reliability.workbench.analyses.table_inputs import Rows

MOST_ROWS = 200_000
EXAMPLE = [
    {"time": time, "failed": failed, "count": count}
    for time, failed, count in [
        *((2100, True, 1), (3400, True, 1), (3900, True, 1), (4400, True, 2), (5000, False, 3)),
        *((5300, True, 1), (6100, True, 1), (6500, False, 2), (7200, True, 1), (7900, True, 1)),
    ]
]


class ObservationSerializer(Input):
    time = Amount()
    failed = serializers.BooleanField(default=True, help_text="False for a unit that was still running.")
    count = whole(None, 10**9, default=1)
    entry = Amount(default=0, help_text="Its age when observation began.")
    upper = Amount(required=False, allow_null=True, help_text="It failed after `time`, and by this age.")


def observations(**options: Any) -> Rows:
    return Rows(
        ObservationSerializer,
        _("Lives"),
        _(
            "One life a line, in any unit. Columns: time; failed (1, or 0 if still running); and, if needed, count, "
            "entry (its age when observation began) and upper (it failed between time and upper)."
        ),
        MOST_ROWS,
        **options,
    )


def life_data(rows: Sequence[Mapping[str, Any]]) -> engine.LifeData:
    time, failed, count, entry = ([row[name] for row in rows] for name in ("time", "failed", "count", "entry"))
    upper = [row["time"] if row.get("upper") is None else row["upper"] for row in rows]
    return engine.LifeData(time, failed, count, entry, upper)
