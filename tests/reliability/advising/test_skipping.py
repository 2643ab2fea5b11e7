"""Advice is worked out again when an input changes, and only then."""

from datetime import timedelta
from decimal import Decimal

import numpy as np
import pytest
from django.utils import timezone

from benchmarks.advice import scenarios
from benchmarks.advice.records import add_plants
from cmms.core.models import Location
from equipment.models import Equipment, Failure, FailureMode
from reliability.advising import decisions, inputs
from reliability.advising.policies import Adviser
from reliability.models import Advice, Assessment, Assumptions, Risk
from reliability.pipeline.stale_marks import mark_stale
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.samples import store
from tests.workshop import add_order, carry_out
from workorders.models import Plan

pytestmark = pytest.mark.one_database

SCENARIO = scenarios.Scenario("Two sites", [scenarios.TWO_MODES] * 2, 4, 5, has_sites=True, records_modes=True)


class Worker:
    """Runs the worker at a time that stands still, and sees whether it works the advice out."""

    def __init__(self, monkeypatch):
        self.now, self.filled, fill = timezone.now(), [], Adviser.fill
        monkeypatch.setattr(timezone, "now", lambda: self.now)
        monkeypatch.setattr(
            Adviser, "fill", lambda adviser, advice: fill(adviser, advice) or self.filled.append(advice)
        )

    def works_out(self, hours_later=0.001):
        self.now += timedelta(hours=hours_later)
        self.filled.clear()
        mark_stale(Advice.objects.values_list("subject", flat=True))
        refresh_stale()
        return bool(self.filled)


@pytest.fixture
def worker(db, monkeypatch):
    add_plants(SCENARIO, "T", 1, np.random.default_rng(1))
    refresh_stale()
    return Worker(monkeypatch)


def edit(record, **values):
    for name, value in values.items():
        setattr(record, name, value)
    return store(record)


def results():
    found = (Advice.objects, Assessment.objects.filter(scope="component"), Risk.objects)
    return [[row | {"computed_at": None, "inputs": None} for row in rows.values()] for rows in found]


def test_kept_advice_is_whole_and_up_to_date(worker, api):
    edit(Assumptions.objects.get(), shape=Decimal(15))
    assert worker.works_out()
    worked_out = results()

    assert not worker.works_out(0)

    assert results() == worked_out
    [assessment] = worked_out[1]
    assert (assessment["verdict"]["pattern"], assessment["warning_codes"][-1]) == ("wear-out", "pin-contradicted")
    assert "inputs" not in api.get("/api/v1/advice/").json()["results"][0]


def test_what_does_not_bear_on_advice_leaves_it(worker):
    machine, now = Equipment.objects.first(), plant.hours_now()
    decisions.dismiss(advice := Advice.objects.get(), reason="Not now", by=None)
    edit(Failure.objects.last(), description="Noisy")
    other = plant.add_component("OTHER", machine.equipment_type.code)
    plant.report(machine, now - 3, now - 1, component=other)

    worker.works_out()

    assert [filled.component_id for filled in worker.filled] == [other.pk]
    advice = Advice.objects.with_staleness().get(pk=advice.pk)
    assert (advice.status, advice.stale, advice.computed_at) == ("dismissed", False, worker.now)


def test_small_steps_of_age_add_up(worker):
    lives = Assessment.objects.get(scope="component")
    step = 0.008 * lives.operating_time / (lives.failures + lives.suspensions)

    assert [worker.works_out(step) for _ in range(4)] == [False, False, True, False]


def test_a_rate_of_use_counts_once_it_moves_by_a_hundredth():
    stored = inputs.Inputs("digest", [100.0], [24.0, 8760.0], 1000)

    found = [stored._replace(uses=[24.0, use]).are_close_to(stored._asdict()) for use in (8700.0, 8660.0, 8860.0)]

    assert found == [True, False, False]


def test_each_input_has_advice_worked_out_again(worker, monkeypatch):
    def failure():
        return Failure.objects.earliest("occurred_at")

    def machine():
        return Equipment.objects.first()

    component, now = failure().component, plant.hours_now()
    changes = {
        "a failure": lambda: plant.report(machine(), now - 9, now - 8, component=component),
        "a date": lambda: edit(f := failure(), occurred_at=f.occurred_at - timedelta(hours=1), restored_at=None),
        "a cost": lambda: edit(failure(), cost=900),
        "a remedy": lambda: edit(failure(), remedy="temporary-fix"),
        "an exclusion": lambda: edit(failure(), exclusion_reason="Flood"),
        "a mode": lambda: edit(f := failure(), mode=FailureMode.objects.exclude(pk=f.mode_id).get()),
        "a mode's name": lambda: edit(FailureMode.objects.first(), name="Leak"),
        "an hour down": lambda: edit(machine(), downtime_cost=40),
        "a machine's name": lambda: edit(machine(), name="Feed pump"),
        "a site's name": lambda: edit(machine().location, name="North"),
        "the tree of sites": lambda: edit(Location.objects.last(), parent=plant.add_location("EAST")),
        "an inspection": lambda: carry_out(add_order(machine(), kind="inspection", component=component, other_cost=90)),
        "a stated cost": lambda: edit(Assumptions.objects.get(), preventive_cost=Decimal(100)),
        "a decision": lambda: decisions.apply(Advice.objects.get(), by=None),
        "a plan's interval": lambda: edit(Plan.objects.first(), ages="", every_use=Decimal(9000)),
        "a required reliability": lambda: edit(Assumptions.objects.get(), required_reliability=Decimal("0.9")),
        "a pinned law": lambda: edit(Assumptions.objects.get(), family="lognormal"),
        "the time zone": lambda: monkeypatch.setattr(timezone, "get_current_timezone_name", lambda: "Asia/Tokyo"),
        "the method": lambda: monkeypatch.setattr(inputs, "METHOD", b"next release"),
    }
    worker.works_out()
    for name, change in changes.items():
        change()

        assert worker.works_out(0), name

    assert not worker.works_out(0)
