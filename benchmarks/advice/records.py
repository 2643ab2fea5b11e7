"""Stores simulated plants through the services, each as an equipment type with one component."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
from django.utils import timezone

from benchmarks.advice.scenarios import FAILED, HOUR_DOWN, HOURS_DOWN, PLANNED, YEAR, Event, Scenario
from cmms.core import registry
from cmms.core.models import Location, Record
from equipment.models import Component, Equipment, EquipmentType, Failure, FailureMode, Remedy
from reliability.models import Assumptions
from workorders.models import Plan, Status, WorkKind, WorkOrder
from workorders.models.plans import Counter, Timing

HOUR = timedelta(hours=1)


def site_code(scenario_code: str, law: int) -> str:
    return f"{scenario_code}-SITE-{law}"


def add_plants(scenario: Scenario, code: str, count: int, random: np.random.Generator) -> Component:
    component = Component(code=code, name=code)
    sites = [
        Location(code=site_code(code, n), name=f"Site {n}") for n in range(len(scenario.laws) * scenario.has_sites)
    ]
    modes = [FailureMode(code=f"{code}-{n}", name=f"Mode {n}") for n in range(2 * scenario.records_modes)]
    types = [EquipmentType(code=f"{code}-{n}", name="Simulated") for n in range(count)]
    for kind in types:
        kind.pending_links["components"] = [component]
    for records in ([component], sites, modes, types):
        _store(records)
    start = timezone.now() - scenario.years * YEAR * HOUR
    fleets = [list(_machines(scenario, kind, sites, start)) for kind in types]
    _store([machine for fleet in fleets for machine in fleet])
    stated = {"component": component, "preventive_cost": Decimal(PLANNED)}
    _store([Assumptions(equipment_type=kind, **stated) for kind in types])
    events = [(fleet[event.machine], event) for fleet in fleets for event in scenario.events(random)]
    _store([_failure(scenario, m, component, e, start, modes) for m, e in events if e.is_failure])
    _store([_renewal(m, component, start + e.at * HOUR) for m, e in events if not e.is_failure])
    _store([_plan(kind, component, scenario.plan) for kind in types if scenario.plan])
    return component


def _store(records: Sequence[Record]) -> None:
    if records:
        registry.kind_of(type(records[0])).service.save_all(records, by=None)


def _machines(scenario: Scenario, kind: EquipmentType, sites: list[Location], start: datetime) -> Iterator[Equipment]:
    for number in range(scenario.machines):
        yield Equipment(
            code=f"{kind.code}-{number}",
            name="Simulated",
            equipment_type=kind,
            location=sites[number % len(sites)] if sites else None,
            commissioned_at=start - scenario.years_before_records * YEAR * HOUR,
            observed_since=start if scenario.years_before_records else None,
            downtime_cost=HOUR_DOWN,
        )


def _failure(
    scenario: Scenario,
    machine: Equipment,
    component: Component,
    event: Event,
    start: datetime,
    modes: list[FailureMode],
) -> Failure:
    at = start + event.at * HOUR
    failure = Failure(equipment=machine, component=component, mode=modes[event.mode] if modes else None)
    failure.remedy = Remedy.TEMPORARY_FIX if event.is_patch else ""
    if scenario.records_times:
        failure.occurred_at, failure.restored_at, failure.cost = at, at + HOURS_DOWN * HOUR, PLANNED
    else:
        failure.occurred_at, failure.cost = at.replace(hour=0, minute=0, second=0, microsecond=0), FAILED
    return failure


def _renewal(machine: Equipment, component: Component, at: datetime) -> WorkOrder:
    order = WorkOrder(title="Renew", equipment=machine, kind=WorkKind.SYSTEMATIC, status=Status.COMPLETED)
    order.completed_at, order.pending_links["renews"] = at, [component]
    return order


def _plan(kind: EquipmentType, component: Component, interval: float) -> Plan:
    plan = Plan(code=kind.code, name="Renew", equipment_type=kind, component=component, every_use=Decimal(interval))
    plan.counter, plan.timing, plan.pending_links["renews"] = Counter.OPERATING_HOURS, Timing.RENEWAL, [component]
    return plan
