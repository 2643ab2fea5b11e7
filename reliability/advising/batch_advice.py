"""The advice, and the units most at risk, that the worker computes for a batch of assessments."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import F
from django.utils.functional import SimpleLazyObject

from cmms.core.batches import in_batches
from equipment.instants import InHours
from equipment.models import Equipment
from equipment.operation import to_hours
from inventory.models import Installation, RemovalReason
from reliability.advising.costs import Spending, load_jobs, matching_failures
from reliability.advising.inputs import Inputs, Names
from reliability.advising.policies import Adviser, Context
from reliability.advising.present_policy import load_plans, own_plans
from reliability.advising.verdicts import verdict
from reliability.assessments.figures import FEWEST_FAILURES
from reliability.assessments.populations import Population, Records
from reliability.assessments.sites import Sites
from reliability.engine.policy_choice import WORTHWHILE
from reliability.keys import PopulationKey, Question, SubjectKind
from reliability.models import (
    Advice,
    AdviceKind,
    AdviceStatus,
    Assessment,
    Assumptions,
    Decision,
    Proposal,
    Risk,
    Scope,
    StockRecommendation,
)
from reliability.models.advice import CHANGES
from workorders.models import Plan

RISK_DAYS, RISKS_KEPT, LEAST_RISK = 30, 5, 0.02
# A dismissal holds until the amount moves by this share, or the saving grows by this one.
MATERIAL_SHIFT, MATERIAL_GAIN = 0.25, 0.5
# What a result takes from its assessment.
SHARED = ("subject", "computed_at", "unit", "shape", "scale", "pinned_life")
# The fields that advice keeps while its inputs stay the same. The others are set at every run.
WORKED_OUT = [f.name for f in Advice._meta.fields if not f.is_relation and f.name not in (*SHARED, "id", "failures")]


class Advising:
    def __init__(self, records: Records, assumed: Mapping[str, Assumptions]) -> None:
        self.records, self.assumed = records, assumed
        self.sites = Sites([operation.machine for operation in records.operations.values()])
        self.names = Names(records.operations)
        self._settings: dict[tuple[int, ...], tuple[list[Plan], Context]] = {}
        # Stock levels need only an adviser's plans.
        self._jobs_if_needed: Any = SimpleLazyObject(lambda: self.jobs)
        self.without_components = {kind.pk for kind in records.types if not kind.components.all()}

    @cached_property
    def jobs(self) -> Any:
        return load_jobs(self.records.operations)

    @cached_property
    def plans(self) -> list[Plan]:
        return load_plans(self.records)

    def is_advised(self, population: Population) -> bool:
        """A whole machine is advised on only where nothing finer is known, or where a planner asks."""
        if population.scope == Scope.TYPE and population.members["equipment_type_id"] in self.without_components:
            return True
        return population.scope in (Scope.COMPONENT, Scope.PART) or population.key in self.assumed

    def adviser(self, population: Population, assessment: Assessment) -> Adviser:
        spending = Spending(population, self._jobs_if_needed, self.assumed.get(population.key))
        components = spending.components if population.scope == Scope.PART else {}
        reaching, where = self._setting([history.operation.machine for history in population.histories])
        plans, context = own_plans(population, reaching, components), where.copy()
        if applied := self._applied.get(population.key.topic()):
            context["trusted_since"] = applied.trusted_since or -np.inf
            if all(plan.created_at <= applied.created_at for plan in plans):
                context["planned_at"] = to_hours(applied.created_at)
        locations = self.sites.locations if any(context["sites"].values()) or context["earlier_sites"] else {}
        return Adviser(assessment, spending, plans, context, locations)

    def _setting(self, machines: list[Equipment]) -> tuple[list[Plan], Context]:
        """The plans that may reach some machines, and their sites. A type's components, and many parts, share these."""
        ids = tuple(machine.pk for machine in machines)
        if ids not in self._settings:
            types, own = {machine.equipment_type_id for machine in machines}, set(ids)
            plans = [plan for plan in self.plans if plan.equipment_type_id in types or plan.equipment_id in own]
            context = Context(sites=self.sites.of(machines), earlier_sites=self.sites.earlier(machines))
            self._settings[ids] = plans, context
        return self._settings[ids]

    @cached_property
    def _applied(self) -> dict[str, Any]:
        """By topic, the latest decision that changed plans."""
        applied = Decision.objects.filter(is_applied=True, kind__in=(AdviceKind.INTERVAL, AdviceKind.INSPECTION))
        rows = applied.annotate(trusted_since=F("basis__trusted_since")).order_by("pk")
        return {row.topic: row for row in rows.values_list("topic", "created_at", "trusted_since", named=True)}

    def advice(self, adviser: Adviser) -> Advice:
        assessment, population = adviser.assessment, adviser.spending.population
        advice = Advice(
            topic=population.key.topic(), kind=AdviceKind.INTERVAL, **population.members, **_shared(assessment)
        )
        advice.failures = assessment.failures
        if (
            population.scope == Scope.COMPONENT
            and not adviser.spending.assumed
            and (part := self._stands_for(population))
        ):
            advice.proposal, advice.basis = Proposal.SEE_PART, {"part": part}
            return advice
        found = self._fill(advice, adviser)
        # A trend that no structure explains is still more to say than "at random".
        if found and not (found["pattern"] == "random" and "trend" in assessment.warning_codes):
            assessment.verdict = found
        assessment.warning_codes += [code for code in advice.warning_codes if code == "pin-contradicted"]
        return advice

    def _fill(self, advice: Advice, adviser: Adviser) -> dict[str, Any]:
        """Work the advice out, unless the stored one has the same inputs. Returns the verdict."""
        inputs, stored = Inputs.of(adviser, self.names), self._stored.get(advice.topic)
        if stored and inputs.are_close_to(stored["inputs"]):
            for name, value in stored.items():
                setattr(advice, name, value)
            return stored["inputs"]["verdict"]
        adviser.fill(advice)
        found = verdict(adviser.evidence, advice)
        advice.inputs = inputs._asdict() | {"verdict": found}
        return found

    @cached_property
    def _stored(self) -> dict[str, dict[str, Any]]:
        """By topic, what the advisers last worked out for the batch's subjects."""
        subjects = [
            *(SubjectKind.TYPE.of(kind.pk) for kind in self.records.types),
            *(SubjectKind.PART.of(part.pk) for part in self.records.parts),
            *map(SubjectKind.EQUIPMENT.of, self.records.machine_ids),
        ]
        rows = Advice.objects.filter(inputs__isnull=False).order_by().values(*WORKED_OUT)
        return {row["topic"]: row for batch in in_batches(subjects) for row in rows.filter(subject__in=batch)}

    @cached_property
    def _failed_parts(self) -> dict[tuple[int, int], Counter[str]]:
        """The parts removed in failures, counted by machine and component, for the batch's equipment types."""
        failed = Installation.objects.filter(
            equipment__equipment_type__in=self.records.types, removal_reason=RemovalReason.FAILURE
        )
        removals, found = defaultdict(list), defaultdict[tuple[int, int], Counter[str]](Counter)
        for machine, at, part in failed.order_by().values_list("equipment", InHours("removed_at"), "part__code"):
            removals[machine].append((at, part))
        for machine in removals.keys() & self.records.operations.keys():
            operation, (instants, parts) = self.records.operations[machine], zip(*removals[machine], strict=True)
            components = np.append(operation.failures["component"], 0)[matching_failures(operation, np.array(instants))]
            for component, part in zip(components.tolist(), parts, strict=True):
                found[machine, component][part] += 1
        return found

    def _stands_for(self, population: Population) -> str | None:
        """The part whose failures make up most of a component's. Advising on both would count the saving twice."""
        component, parts, total = population.members["component_id"], Counter[str](), 0
        for operation in (history.operation for history in population.histories):
            total += int(np.count_nonzero(operation.failures["component"] == component))
            parts.update(self._failed_parts[operation.machine.pk, component])
        return next((part for part, count in parts.most_common(1) if 2 * count > total), None)


def _shared(result: Assessment | StockRecommendation) -> dict[str, Any]:
    return {name: getattr(result, name) for name in SHARED}


def replacement_ages(adviser: Adviser) -> dict[int, float]:
    """The age at which a plan replaces the part, by machine."""
    return adviser.evidence.replacement_ages


def stock_advice(level: StockRecommendation) -> Iterator[Advice]:
    if level.level is None:
        return
    is_worthwhile = (level.yearly_saving or 0) > WORTHWHILE * (level.minimum_yearly_cost or 0)
    is_due = level.level != (level.minimum or 0) and (is_worthwhile or level.misses_service_level)
    money = {name: getattr(level, name) for name in ("yearly_saving", "saving_low", "saving_high") if is_due}
    names: tuple[str, ...] = ("basis", "mean_demand", "stockout_probability", "minimum_stockout_probability")
    names += ("fill_rate", "minimum_fill_rate", "minimum_yearly_cost", "pack_size", "set_size", "is_assumed")
    basis = {name: getattr(level, name) for name in names}
    basis |= {"minimum": float(level.minimum or 0), "lead_time_days": level.part.lead_time_days}
    if level.misses_service_level:
        basis["service_level"] = level.service_level
    yield Advice(
        topic=PopulationKey(level.subject).topic(Question.STOCK),
        kind=AdviceKind.STOCK,
        part=level.part,
        proposal=Proposal.SET_MINIMUM if is_due else Proposal.KEEP,
        amount=level.level,
        failures=level.failures,
        basis=basis,
        warning_codes=["assumed-life"] if level.is_assumed else [],
        **money,
        **_shared(level),
    )


def risks(population: Population, assessment: Assessment) -> list[Risk]:
    if assessment.fitted_failures < FEWEST_FAILURES or not (life := assessment.advised_life):
        return []
    units = [
        (history.operation.machine.pk, record, age, RISK_DAYS * history.operation.daily_use)
        for history in population.histories
        for record, age, _count in history.running(as_old=assessment.follows_power_law)
    ]
    chances = life.conditional_unreliability([unit[3] for unit in units], [unit[2] for unit in units])
    named = {"population": population.key, "component_id": assessment.component_id, "part_id": assessment.part_id}
    return [
        Risk(
            place=f"{population.key}@{rank}",
            equipment_id=units[at][0],
            chance=chances[at],
            **named,
            **_shared(assessment),
        )
        for rank, at in enumerate(np.argsort(-chances)[:RISKS_KEPT])
        if chances[at] >= LEAST_RISK
    ]


def settle(pieces: Sequence[Advice]) -> None:
    """Set each status. Advice that proposes a change is open, unless much the same advice was dismissed."""
    decisions = Decision.objects.order_by("pk").defer("basis")
    batches = in_batches(piece.topic for piece in pieces if piece.proposal in CHANGES)
    latest = {decision.topic: decision for topics in batches for decision in decisions.filter(topic__in=topics)}
    for piece in pieces:
        piece.status = AdviceStatus.OPEN if piece.proposal in CHANGES else AdviceStatus.SETTLED
        if (decision := latest.get(piece.topic)) and not decision.is_applied and _is_much_the_same(piece, decision):
            piece.status = AdviceStatus.DISMISSED


def _is_much_the_same(advice: Advice, dismissed: Decision) -> bool:
    shift = abs((advice.amount or 0) - (dismissed.amount or 0))
    gain = (advice.yearly_saving or 0) - (dismissed.yearly_saving or 0)
    is_near = shift <= MATERIAL_SHIFT * (dismissed.amount or 0) and gain <= MATERIAL_GAIN * abs(
        dismissed.yearly_saving or 0
    )
    return advice.proposal == dismissed.proposal and is_near
