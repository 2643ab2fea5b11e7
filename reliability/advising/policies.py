"""The best policy for one population, and what it saves against the present one. docs/advice.md states the rules."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypedDict

from cmms.core.languages import in_every_language
from cmms.core.models import Location
from reliability import engine
from reliability.advising.costs import Spending
from reliability.advising.evidence import Evidence
from reliability.advising.findings import Finder, points
from reliability.advising.verdicts import age_at_reliability
from reliability.assessments.figures import FEWEST_FAILURES
from reliability.assessments.sites import EarlierSites
from reliability.engine.policy_choice import rounded
from reliability.engine.quantiles import median, quantile, quantiles
from reliability.models import Advice, AdviceKind, Assessment, Proposal
from workorders.models import Plan
from workorders.scheduling.wording import how_often

# For safety, a plan may exceed the required interval by this share before it is changed.
SAFETY_MARGIN = 0.05
# With this chance that a change pays, it is worth waiting to see. Some other interval than a plan's always may.
PROMISING, PROMISING_WITH_PLAN = 0.5, 0.7
RANGE = (0.05, 0.95)
# The assessment's other warnings are about its one Weibull, which advice does not rest on.
SHARED_WARNINGS = ("gap", "mixed-units", "pin-lost")


class Rates(NamedTuple):
    """In a year, for all units."""

    cost: float
    failures: float


class Option(NamedTuple):
    proposal: Proposal
    rule: engine.Rule | None


class Context(TypedDict, total=False):
    """What the worker knows beyond the population. `Evidence` explains each."""

    sites: Mapping[int, int]
    earlier_sites: EarlierSites
    planned_at: float
    trusted_since: float


@dataclass(frozen=True)
class Adviser:
    assessment: Assessment
    spending: Spending
    plans: Sequence[Plan]
    context: Context = field(default_factory=lambda: Context())
    locations: Mapping[int, Location] = field(default_factory=dict)

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.spending.population, self.plans, self.assessment.pinned_life, **self.context)

    @cached_property
    def required(self) -> float | None:
        stated = self.spending.assumed and self.spending.assumed.required_reliability
        return float(stated) if stated else None

    @property
    def components(self) -> dict[int, int]:
        return self.spending.components if self.assessment.part_id else {}

    @cached_property
    def described_plans(self) -> list[dict[str, str]]:
        return [_described(plan) for plan in self.plans]

    @property
    def shared_warnings(self) -> list[str]:
        return [code for code in self.assessment.warning_codes if code in SHARED_WARNINGS]

    def fill(self, advice: Advice) -> None:
        """The worker keeps the result while `Inputs` stay the same, so whatever this reads must be among them."""
        evidence = self.evidence
        if fleet := evidence.fleet:
            advice.break_even_ratio = engine.break_even_ratio(fleet)
        self._describe(advice)
        if evidence.hides_renewals:
            advice.proposal, advice.missing = Proposal.KEEP, ["renewals"]
            return
        if not (fleet and evidence.units):
            lacks = {"failures": not fleet, "running": not evidence.units}
            advice.proposal, advice.missing = Proposal.WAIT, [code for code, lacking in lacks.items() if lacking]
            return
        advice.basis |= self._law(fleet)
        choice = self.spending.prices and engine.Choice(fleet, self.spending.prices)
        policy = choice.best if choice and not self.required else None
        if self.required:
            advice.basis["required_reliability"], option = self.required, self._for_safety(advice, fleet)
            policy = choice.policy(option.rule) if choice and option.rule else None
        else:
            option = self._proposed(policy) if policy else Option(self._unchanged(advice, fleet, choice), None)
        advice.proposal, advice.is_pressing = option.proposal, bool(self.required and option.rule)
        if rule := option.rule:
            advice.amount, advice.basis["ages"] = rule.ages[0], list(rule.ages)
            advice.kind = AdviceKind.INSPECTION if rule.is_inspection else AdviceKind.INTERVAL
            advice.basis["lengthens"] = option.proposal == Proposal.REPLACE and max(_planned_ages(fleet)) < rule.ages[0]
        if choice:
            self._add_money(advice, choice, policy)

    def _describe(self, advice: Advice) -> None:
        """What holds whatever the proposal: the costs, the plans, the findings and the warnings."""
        spending, evidence = self.spending, self.evidence
        advice.basis = {
            "costs": {name: getattr(spending, name)._asdict() for name in ("preventive", "corrective", "inspection")},
            "plans": [plan.code for plan in self.plans],
            "components": self.components,
            "rules": self.described_plans,
            "is_patched": bool(evidence.posterior and evidence.posterior.is_as_old),
        }
        if (since := evidence.recorded_since) and math.isfinite(since):
            advice.basis["trusted_since"] = since
        found = list(
            Finder(evidence, self.locations, spending.corrective.amount, bool(advice.break_even_ratio)).findings()
        )
        advice.findings = [{"code": finding.code, **finding.figures} for finding in found]
        advice.charts = {finding.code: finding.chart for finding in found}
        raised = {
            "pin-contradicted": evidence.contradicts_pin,
            "leans-on-prior": evidence.posterior and evidence.spells.failures < FEWEST_FAILURES,
            "records-ended": evidence.posterior and evidence.last_recorded,
            "records-stopped": evidence.posterior and evidence.silent_since,
            "uncoded": evidence.posterior and evidence.lacks_components,
            "older-lives-left-out": "trusted_since" in advice.basis,
        }
        advice.warning_codes = self.shared_warnings + [code for code, applies in raised.items() if applies]

    def _law(self, fleet: engine.Fleet) -> dict[str, Any]:
        posterior = fleet.posterior
        return {
            "life": self.assessment.pinned_life or posterior.nearest_weibull.law(),
            "shape_low": quantile(posterior.shapes, RANGE[0]),
            "yearly_use": sum(unit.use for unit in fleet.units),
        }

    def _proposed(self, policy: engine.Policy) -> Option:
        return self._option(policy.rule) if policy.rule else Option(Proposal.STOP, None)

    def _option(self, rule: engine.Rule) -> Option:
        renewal = Proposal.REPLACE if rule.restarts_at_failure else Proposal.OVERHAUL
        return Option(Proposal.INSPECT if rule.is_inspection else renewal, rule)

    def _unchanged(self, advice: Advice, fleet: engine.Fleet, choice: engine.Choice | None) -> Proposal:
        """Why no change is proposed. Where that is for want of something, the advice is told what."""
        has_plan, spells = any(unit.rule for unit in fleet.units), self.evidence.spells
        if spells.failures < FEWEST_FAILURES and not advice.break_even_ratio:
            advice.missing = ["failures"]
            return Proposal.WAIT
        if not choice and (advice.break_even_ratio or has_plan):
            costs = {"preventive-cost": self.spending.preventive, "corrective-cost": self.spending.corrective}
            advice.missing = [code for code, cost in costs.items() if cost.amount is None]
            return Proposal.ENTER
        promise = choice.promise if choice else engine.wear_chance(fleet)
        if promise <= (PROMISING_WITH_PLAN if has_plan else PROMISING):
            return Proposal.KEEP if has_plan else Proposal.RUN_TO_FAILURE
        more = engine.more_failures_needed(spells.failures, promise)
        years = more / median(fleet.events().failures)
        advice.basis["waits_for"] = {"chance": promise, "failures": more, "years": min(years, 1000)}
        return Proposal.WAIT

    def _for_safety(self, advice: Advice, fleet: engine.Fleet) -> Option:
        if not advice.break_even_ratio:
            return Option(Proposal.WAIT, None)
        interval = age_at_reliability(fleet.posterior, self.required or 1)
        is_plain = self.assessment.pinned_life or not (advice.findings or self.assessment.follows_power_law)
        if is_plain and (life := self.assessment.advised_life):
            # The assessment's own law, so that the interval is the one that the analysis of the same name gives.
            interval = float(life.age_at(-math.log(self.required or 1)))
        planned = _planned_ages(fleet)
        if not interval > 0 or all(interval / 2 < age <= interval * (1 + SAFETY_MARGIN) for age in planned):
            return Option(Proposal.KEEP, None)
        return self._option(fleet.renewal_rule(rounded(interval)))

    def _add_money(self, advice: Advice, choice: engine.Choice, policy: engine.Policy | None) -> None:
        present = Rates(median(choice.present.cost), median(choice.present.failures))
        advice.basis["present"] = present._asdict()
        low, middle, high = quantiles(choice.costs[:, ::2], [RANGE[0], 0.5, RANGE[1]])
        advice.charts["cost"] = {"x": points(choice.intervals[::2]), "y": [points(y) for y in (middle, low, high)]}
        if not policy:
            return
        proposed = Rates(median(policy.cost), median(policy.failures))
        advice.basis["proposed"], advice.yearly_saving = proposed._asdict(), present.cost - proposed.cost
        least, most = quantiles(choice.present.cost - policy.cost, RANGE).tolist()
        advice.saving_low = min(least, advice.yearly_saving)
        advice.saving_high = min(max(most, advice.yearly_saving), present.cost)
        advice.is_estimated = self.spending.is_estimated
        advice.by_location = [
            {"id": site, "location": self.locations[site].code, "name": self.locations[site].name, "amount": amount}
            for site, amount in sorted(policy.by_site.items(), key=lambda pair: pair[1] or math.inf)
        ]


def _planned_ages(fleet: engine.Fleet) -> list[float]:
    return [unit.rule.ages[0] if unit.rule and not unit.rule.is_inspection else math.inf for unit in fleet.units]


def _described(plan: Plan) -> dict[str, str]:
    return in_every_language(lambda: f"{plan.code}: {how_often(plan)}")
