import math
from decimal import Decimal
from random import Random

from cmms.core.access import Role
from cmms.demo.catalogue.jobs import CREW_COST_AN_HOUR
from cmms.demo.catalogue.specs import Fitted, MachineSpec
from cmms.demo.catalogue.terms import ADJUSTED, SYMPTOMS
from cmms.demo.history import FAILURE, Renewal, scatter
from cmms.demo.quarry import Quarry
from equipment import services
from equipment.models import Failure

MATERIAL_SPREAD = 0.4
# An adjustment uses this share of the material of a usual repair.
ADJUSTMENT_MATERIAL = 0.2


def add_failures(quarry: Quarry) -> None:
    simulation = quarry.simulation
    random = simulation.random("failures")
    failures = (
        _failure(quarry, machine, renewal, random)
        for machine in simulation.machines
        for renewal in simulation.history(machine)
        if renewal.reason == FAILURE
    )
    quarry.store(services.failures, failures, by=Role.TECHNICIAN)


def _failure(quarry: Quarry, machine: MachineSpec, renewal: Renewal, random: Random) -> Failure:
    symptom = random.choice(SYMPTOMS[renewal.source.component])
    failure = Failure(
        equipment=quarry.machines[machine.code],
        occurred_at=quarry.instant(renewal.at),
        ongoing=math.isinf(renewal.restarted),
        description=symptom.description,
        component=quarry.components[renewal.source.component],
        mode=quarry.modes[symptom.mode],
    )
    if not failure.ongoing:
        failure.restored_at = quarry.instant(renewal.restarted)
        failure.cause, failure.remedy = quarry.causes[symptom.cause], symptom.remedy
        # The rest of the downtime is spent waiting for people, parts and permits.
        failure.repair_hours = Decimal(f"{(renewal.restarted - renewal.at) * random.uniform(0.45, 0.85):.2f}")
        failure.labour_cost = failure.repair_hours * CREW_COST_AN_HOUR
        failure.material_cost = Decimal(_material_cost(renewal, symptom.remedy, random))
    return failure


def _material_cost(renewal: Renewal, remedy: str, random: Random) -> int:
    if isinstance(renewal.source, Fitted):
        return renewal.source.part.unit_cost
    share = ADJUSTMENT_MATERIAL if remedy == ADJUSTED else 1
    return round(scatter(random, renewal.source.material_cost * share, MATERIAL_SPREAD))
