"""A list of meter readings from the API, across the hour that the clocks repeat."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from cmms.core import wall_clock
from cmms.core.logged_times import Logged, at_second_pass
from cmms.core.serializers.records import MOST_AT_ONCE
from cmms.core.text import code_key


def with_passes_told_apart(items: Sequence[Any]) -> list[Any]:
    """The items, with an offset on each time that the order of its meter's readings puts at the second pass."""
    logs, settled = defaultdict(list), list(items)
    for index, item in enumerate(items[:MOST_AT_ONCE]):
        with suppress(TypeError, KeyError, ValueError, OverflowError):  # The serializer says what is wrong with it.
            at = datetime.fromisoformat(item["read_at"])
            if passes := (wall_clock.in_utc(at),) if at.tzinfo else wall_clock.passes(at):
                logs[code_key(str(item["meter"]))].append(Logged(index, passes[0], item["value"], len(passes) == 2))
    for log in logs.values():
        for entry in at_second_pass(log):
            settled[entry.place] = items[entry.place] | {"read_at": wall_clock.second_pass(entry.at).isoformat()}
    return settled
