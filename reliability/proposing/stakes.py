"""What each order's delay costs: lost production, the chance of a failure times its cost, or else its priority."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
from django.db.models import Q
from django.utils import timezone

from equipment.models import HOURS, Equipment, Failure
from equipment.models.registry import Criticality
from equipment.operation import Floats
from equipment.operation import load as load_operations
from reliability import engine
from reliability.advising.costs import Spending
from reliability.assessments.figures import FEWEST_FAILURES
from reliability.assessments.lives import repair_history
from reliability.assessments.populations import Measure, Population
from reliability.assessments.storage import stored_lives
from reliability.engine.week_delays import DAILY_SHARE, HOURS_A_STOP
from reliability.keys import PopulationKey, SubjectKind, Topic
from reliability.models import Advice, Assessment, Assumptions, Scope
from reliability.models.proposals import DelayBasis
from workorders.methods.standbys import standing_in
from workorders.models import Priority, WorkKind, WorkOrder
from workorders.models.terms import CORRECTIVE

DAYS_IN_A_WEEK, HOURS_IN_A_DAY = 7, 24
PRESSING = (Priority.HIGH, Priority.URGENT)
UNRELATED_TO_AGE = (*CORRECTIVE, WorkKind.IMPROVEMENT, WorkKind.LUBRICATION, WorkKind.SELF_MAINTENANCE)
# By criticality, what a machine's failure costs against the plant's usual one, where the records do not say.
WEIGHT: dict[str, float] = {Criticality.LOW: 0.5, Criticality.HIGH: 3}
# Where the records give only one of the two costs, a failure is taken to be these hours down. With neither, only the
# ranking matters, and any amount will do.
USUAL_HOURS_DOWN, NOMINAL_FAILURE_COST = 8, 1000.0


@dataclass(frozen=True)
class Hazard:
    """The units of one population that run in one machine."""

    life: engine.Life
    # The age and the count of each.
    units: Sequence[tuple[float, int]]
    daily_use: float
    failure_cost: float | None
    component_id: int | None

    def chance(self, days: Floats) -> Floats:
        use = days * self.daily_use
        surviving = [(1 - self.life.conditional_unreliability(use, age)) ** count for age, count in self.units]
        return 1 - np.prod(surviving, axis=0)


@dataclass(frozen=True)
class Stake:
    basis: DelayBasis
    daily_cost: float = 0.0
    hazards: Sequence[Hazard] = ()
    is_cost_assumed: bool = False

    def loss(self, days: Floats) -> Floats:
        """The loss to expect if the work waits for each of these numbers of days."""
        return self.daily_cost * days + sum(hazard.chance(days) * (hazard.failure_cost or 0) for hazard in self.hazards)

    @property
    def weekly_loss(self) -> float:
        return float(self.loss(np.array([DAYS_IN_A_WEEK]))[0])

    @property
    def weekly_chance(self) -> float | None:
        chances = [hazard.chance(np.array([DAYS_IN_A_WEEK]))[0] for hazard in self.hazards]
        return float(1 - np.prod(1 - np.array(chances))) if chances else None

    @property
    def component_id(self) -> int | None:
        return self.hazards[0].component_id if len(self.hazards) == 1 else None


class Stakes:
    """For orders with their `equipment`, `plan` and `renews` loaded."""

    def __init__(self, orders: Sequence[WorkOrder]) -> None:
        machines = {order.equipment for order in orders}
        self.operations = load_operations(machines, timezone.now())
        keys = {key for order in orders for choices in _populations(order) for key in choices}
        self.assessments = Assessment.objects.defer("months").in_bulk(keys, field_name="population")
        self.assumed = Assumptions.objects.in_bulk(field_name="population")
        advised = Advice.objects.filter(topic__in=[key.topic() for key in keys])
        costs = advised.values_list("topic", "basis__costs__corrective__amount")
        self.failure_costs = {Topic(topic).population: cost for topic, cost in costs}
        self.hazards = {order.pk: list(self._hazards(order)) for order in orders}

        stopped = Failure.objects.filter(equipment__in=machines, ongoing=True)
        self.ongoing = set(stopped.values_list("pk", flat=True))
        unattended = stopped.filter(Q(order=None) | ~Q(order__in=orders))
        self.down_without_order = set(unattended.values_list("equipment", flat=True))
        self.relieved = set(standing_in().values_list("equipment", flat=True))

        known = [hazard.failure_cost for hazards in self.hazards.values() for hazard in hazards if hazard.failure_cost]
        rates = [float(machine.downtime_cost) for machine in machines if machine.downtime_cost]
        by_downtime = USUAL_HOURS_DOWN * median(rates) if rates else NOMINAL_FAILURE_COST
        self.usual_failure_cost = median(known) if known else by_downtime
        self.usual_hour_down = median(rates) if rates else self.usual_failure_cost / USUAL_HOURS_DOWN

    def of(self, order: WorkOrder) -> Stake:
        machine = order.equipment
        rated = Stake(DelayBasis.PRIORITY, DAILY_SHARE[order.priority] * _weight(machine) * self.usual_failure_cost)
        if self.ends_downtime(order) and machine.pk not in self.relieved:
            daily_cost = self.hour_down(machine) * HOURS_IN_A_DAY * machine.running_share
            stake = Stake(DelayBasis.DOWN, daily_cost, is_cost_assumed=machine.downtime_cost is None)
        elif hazards := self.hazards[order.pk]:
            usual = self.usual_failure_cost * _weight(machine)
            costed = [replace(hazard, failure_cost=hazard.failure_cost or usual) for hazard in hazards]
            stake = Stake(DelayBasis.LIFE_MODEL, 0, costed, not all(hazard.failure_cost for hazard in hazards))
        else:
            return rated
        # Whoever reported a fault or raised the priority knows something that the machine's age does not show.
        is_flagged = order.kind in CORRECTIVE or order.priority in PRESSING
        return rated if is_flagged and rated.weekly_loss > stake.weekly_loss else stake

    def ends_downtime(self, order: WorkOrder) -> bool:
        is_repair = order.kind in CORRECTIVE and order.equipment_id in self.down_without_order
        return order.failure_id in self.ongoing or is_repair

    def hour_down(self, machine: Equipment) -> float:
        stated = machine.downtime_cost
        return self.usual_hour_down * _weight(machine) if stated is None else float(stated)

    def stop_cost(self, machine: Equipment) -> float:
        return HOURS_A_STOP * self.hour_down(machine)

    def _hazards(self, order: WorkOrder) -> Iterator[Hazard]:
        for choices in _populations(order):
            assessments = (self.assessments[key] for key in choices if key in self.assessments)
            hazards = (self._hazard(assessment, order.equipment_id) for assessment in assessments)
            if hazard := next(filter(None, hazards), None):
                yield hazard

    def _hazard(self, assessment: Assessment, machine_id: int) -> Hazard | None:
        operation, life = self.operations[machine_id], assessment.advised_life
        if assessment.unit != operation.unit and assessment.unit == HOURS:
            operation = operation.in_hours
        if not life or assessment.fitted_failures < FEWEST_FAILURES or assessment.unit != operation.unit:
            return None
        key, history = PopulationKey(assessment.population), repair_history(operation, assessment.component_id)
        if assessment.part_id:
            lives = stored_lives(assessment)
            units = lives[lives["running"] & (lives["equipment"] == machine_id)][["time", "count"]].tolist()
        else:
            units = [(age, count) for _record, age, count in history.running(as_old=assessment.follows_power_law)]
        if not (units and operation.daily_use):
            return None
        cost = self.failure_costs.get(key)
        if not cost and not assessment.part_id:
            members = {"component_id": assessment.component_id} if assessment.component_id else {}
            alone = Population(key.subject, Scope(assessment.scope), members, [history], Measure(operation.unit))
            cost = Spending(alone, {}, self.assumed.get(key)).corrective.amount
        return Hazard(life, units, operation.daily_use, cost, assessment.component_id)


def _populations(order: WorkOrder) -> list[list[PopulationKey]]:
    """For each thing that the order looks after, the populations whose life model could serve, the best first."""
    kind = SubjectKind.TYPE.of(order.equipment.equipment_type_id)
    components = {component.pk for component in order.renews.all()} or set(filter(None, [order.component_id]))
    named = [] if order.renews_machine else [[kind.population(component_id=pk)] for pk in sorted(components)]
    if order.plan and order.plan.part_id and len(named) <= 1:
        return [[SubjectKind.PART.of(order.plan.part_id).population(), *(named[0] if named else ())]]
    # Mending a lamp, fitting a guard or greasing does not remove the whole machine's chance of failure.
    if not named and order.kind in UNRELATED_TO_AGE and order.priority not in PRESSING and not order.renews_machine:
        return []
    return named or [[SubjectKind.EQUIPMENT.of(order.equipment_id).population(), kind.population()]]


def _weight(machine: Equipment) -> float:
    return WEIGHT.get(machine.criticality, 1)
