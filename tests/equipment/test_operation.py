import random
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from equipment import chart, operation
from equipment.instants import EPOCH, InHours
from equipment.models import Equipment
from tests.plant import at, report
from tests.workshop import add_order

HORIZON = 200
SPELLS = st.lists(st.tuples(st.integers(0, HORIZON - 30), st.none() | st.integers(0, 30)), max_size=12)


def history(spells):
    zero = operation.to_hours(at(0))
    rows = [
        (number, zero + start, np.nan if length is None else zero + start + length, False, 0, 0, False, 0)
        for number, (start, length) in enumerate(sorted(spells, key=lambda spell: spell[0]))
    ]
    machine = Equipment(commissioned_at=at(0), observed_until=at(HORIZON))
    return operation.MachineOperation(machine, np.array(rows, operation.FAILURE), now=zero + 10 * HORIZON)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(SPELLS)
def test_the_clock_counts_the_hours_in_which_no_failure_lasted(spells):
    is_up = np.ones(HORIZON, bool)
    for start, length in spells:
        is_up[start : start + (length or 0)] = False

    clock = history(spells).clock(operation.to_hours(at(0)) + np.arange(1, HORIZON + 1))

    assert clock == pytest.approx(np.cumsum(is_up))


@settings(derandomize=True, max_examples=150, deadline=None)
@given(SPELLS)
def test_stoppages_neither_touch_nor_lose_a_failure(spells):
    merged = history(spells)
    stoppages, began = merged.stoppages, merged.failures["start"]

    assert (stoppages.start[1:] > stoppages.end[:-1]).all()
    assert (stoppages.start[stoppages.of_failure] <= began).all()
    assert (began <= stoppages.end[stoppages.of_failure]).all()


def test_the_chart_gives_the_running_time_before_each_failure(pump):
    failures = [report(pump, 1000, 1010), report(pump, 1005, 1020), report(pump, 3020, 3030)]

    loaded = operation.load([pump], timezone.now())[pump.pk]

    assert [line.ran for line in chart.lines(loaded, failures)] == [1000, None, 2000]
    assert chart.running_since_restart(loaded) == 10_000 - 3030


def test_the_timeline_splits_a_stoppage_at_the_new_year(pump):
    report(pump, 366 * 24 - 12, 366 * 24 + 24)

    first, second = chart.timeline(operation.load([pump], timezone.now())[pump.pk])

    assert first.stoppages[0].width == pytest.approx(100 * 0.5 / 366, abs=1e-3)
    assert (second.stoppages[0].left, second.stoppages[0].width) == (0, pytest.approx(100 / 365, abs=1e-3))


def test_the_stops_alone_give_the_same_timeline(pump):
    report(pump, 100, 130)
    report(pump, 120)
    report(pump, 9000, ongoing=True)
    add_order(pump, kind="inspection", stopped_at=500, restarted_at=510)
    now = timezone.now()

    years = chart.timeline(operation.load_stops(pump, now))

    assert years == chart.timeline(operation.load([pump], now)[pump.pk])
    assert [[stop.downtime for stop in stops] for stops in (years[0].stoppages, years[0].planned)] == [[30], [10]]


def test_the_database_turns_an_instant_into_the_very_hours_that_python_does(pump):
    draw = random.Random(1)
    for micros in [0, 1, 10**6, *(draw.randrange(-(10**15), 15 * 10**14) for _ in range(60))]:
        Equipment.objects.update(updated_at=(instant := EPOCH + timedelta(microseconds=micros)))

        assert Equipment.objects.values_list(InHours("updated_at"), flat=True).get() == operation.to_hours(instant)
