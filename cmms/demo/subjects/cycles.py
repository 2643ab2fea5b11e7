"""The trucks' larger services, and the repair cycles of the crushers and the machine tools."""

from datetime import timedelta
from decimal import Decimal

from cmms.core.access import Role
from cmms.demo.catalogue import machine_types as types
from cmms.demo.catalogue.jobs import FITTER
from cmms.demo.quarry import Quarry
from workorders.models import CycleNorm, CyclePlace, JobStep, JobTemplate, Plan, RepairClass
from workorders.repair_cycle import USUAL_CYCLE, parse_cycle
from workorders.services import cycles, steps
from workorders.services.plans import plans

# By hours on the meter: the name, and the operations beyond those of the service below, with their hours.
TRUCK_SERVICES = {
    1000: ("1,000-hour service: valves and injectors", {"Set the valve clearances": 2, "Test the injectors": 2}),
    2000: ("2,000-hour service: axles", {"Change the axles' oil": 2, "Adjust the wheel bearings": 4}),
}
# The type, its cycle, and the months between two repairs.
CYCLES = ((types.CRUSHER, USUAL_CYCLE, 2), (types.MACHINE_TOOL, "RT, RC1, RT, RC2, RT, RK", 4))
HOURS_DOWN = {RepairClass.REVISION: 4, RepairClass.CURRENT_1: 12, RepairClass.CURRENT_2: 24, RepairClass.OVERHAUL: 72}


def add_cycles(quarry: Quarry) -> None:
    smaller = quarry.plans["TRK-SERVICE"]
    for use, (name, operations) in TRUCK_SERVICES.items():
        plan = Plan(code=f"TRK-{use}", name=name, equipment_type=quarry.types[types.TRUCK.code], every_use=use)
        plan.starts_on, plan.template, plan.stops_machine = smaller.starts_on, _job(quarry, plan, operations), True
        plan.pending_links["includes"] = [smaller]
        quarry.store(plans, [plan], by=Role.PLANNER)
        smaller = plan
    for kind, repairs, months in CYCLES:
        plan = Plan(
            code=f"{kind.code}-CYCLE",
            name=f"{kind.name}: repair cycle",
            equipment_type=quarry.types[kind.code],
            repair_cycle=repairs,
            every=months,
            unit="month",
            starts_on=quarry.today + timedelta(30),
            notice_days=7,
        )
        quarry.store(plans, [plan], by=Role.PLANNER)
        norms = (CycleNorm(plan=plan, repair_class=name, downtime_hours=hours) for name, hours in HOURS_DOWN.items())
        quarry.store(cycles.norms, norms, by=Role.PLANNER)
        _stagger(quarry, plan, months * 30)


def _job(quarry: Quarry, plan: Plan, operations: dict[str, int]) -> JobTemplate:
    template = JobTemplate(code=plan.code, name=plan.name, equipment_type=plan.equipment_type)
    quarry.store(steps.job_templates, [template], by=Role.PLANNER)
    rows = (
        JobStep(template=template, operation=operation, trade=quarry.trades[FITTER], standard_hours=Decimal(hours))
        for operation, hours in operations.items()
    )
    quarry.store(steps.job_steps, rows, by=Role.PLANNER)
    return template


def _stagger(quarry: Quarry, plan: Plan, days_apart: int) -> None:
    """Put each machine at another place and day, so that the overhauls do not fall together."""
    machines = [machine for machine in quarry.machines.values() if plan.covers(machine) and not machine.is_retired]
    length = len(parse_cycle(plan.repair_cycle))
    places = (
        CyclePlace(
            plan=plan,
            equipment=machine,
            next_repair=length - (2 + 5 * number) % length,
            last_repair_on=quarry.today - timedelta(1 + (days_apart - 12) * number // len(machines)),
        )
        for number, machine in enumerate(machines)
    )
    quarry.store(cycles.places, places, by=Role.PLANNER)
