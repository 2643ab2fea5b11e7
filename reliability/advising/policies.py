"""The best policy for one population, and what it saves against the present one. docs/advice.md states the rules."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from cmms.core.languages import in_every_language
from reliability import engine
from reliability.advising.costs import Spending
from reliability.advising.present_policy import Rule, rule_on
from reliability.assessments.figures import CONFIDENCE, FEWEST_FAILURES
from reliability.engine.bounds import normal_deviate
from reliability.models import Advice, AdviceKind, Assessment, Proposal
from workorders.models import Plan
from workorders.scheduling.wording import how_often

DAYS_IN_A_YEAR = 365
# A change must save this share of the present cost to be worth the trouble.
WORTHWHILE = 0.03
# For safety, a plan may exceed the required interval by this share before it is changed.
SAFETY_MARGIN = 0.05
MOST_INSPECTIONS = 40
# The Laplace critical value at 1 %. A trend is a second chance of a false alarm, so its test is the stricter one.
STRONG_TREND = 2.576
ANGLES = np.linspace(0, 2 * np.pi, 8, endpoint=False)


class Rates(NamedTuple):
    """Cost and failures per unit of operating time."""

    cost: float
    failures: float


class Option(NamedTuple):
    proposal: Proposal
    rule: Rule | None


def rounded(age: float) -> float:
    """Round an age to two or three significant digits, as a planner would write it."""
    return float(f"{age:.2g}") if f"{age:e}"[0] > "2" else float(f"{age:.3g}")


@dataclass(frozen=True)
class Adviser:
    assessment: Assessment
    spending: Spending
    plans: Sequence[Plan]

    def fill(self, advice: Advice) -> None:
        costs = {name: getattr(self.spending, name) for name in ("preventive", "corrective", "inspection")}
        advice.basis = {
            "costs": {n: cost._asdict() for n, cost in costs.items()},
            "plans": [p.code for p in self.plans],
        }
        advice.basis["components"] = self.spending.components if self.assessment.part_id else {}
        advice.basis |= {
            "rules": [_described(p) for p in self.plans],
            "is_patched": self.assessment.follows_power_law,
        }
        advice.missing = self._missing()
        if {"failures", "running"} & set(advice.missing) or not self.assessment.advised_life:
            advice.proposal = Proposal.WAIT
            return
        advice.basis |= {"life": self.life.law(), "shape_low": self.shape_low, "yearly_use": sum(self.uses.values())}
        if self.required:
            advice.basis["required_reliability"], option = self.required, self._for_safety()
        else:
            option = Option(Proposal.ENTER, None) if advice.missing else self._for_cost()
        advice.proposal, advice.is_pressing = option.proposal, bool(self.required and option.rule)
        if rule := option.rule:
            advice.amount, advice.basis["ages"] = rule.ages[0], list(rule.ages)
            advice.kind = AdviceKind.INSPECTION if rule.is_inspection else AdviceKind.INTERVAL
        if not advice.missing:
            self._add_money(advice, option)

    def _missing(self) -> list[str]:
        lacks = {
            "failures": self.assessment.fitted_failures < FEWEST_FAILURES or not self.assessment.advised_life,
            "running": not sum(self.uses.values()),
            "preventive-cost": self.spending.preventive.amount is None,
            "corrective-cost": self.spending.corrective.amount is None,
        }
        return [code for code, is_lacking in lacks.items() if is_lacking]

    @cached_property
    def required(self) -> float | None:
        stated = self.spending.assumed and self.spending.assumed.required_reliability
        return float(stated) if stated else None

    @cached_property
    def costs(self) -> engine.RepairCosts:
        return engine.RepairCosts(self.spending.preventive.amount or 0, self.spending.corrective.amount or 0)

    @cached_property
    def uses(self) -> dict[tuple[Rule | None, float], float]:
        """A year's operating time of the running units, by their rule and, under a trend, by their age."""
        uses: dict[tuple[Rule | None, float], float] = defaultdict(float)
        as_old = self.assessment.follows_power_law
        for history in self.spending.population.histories:
            for _record, age, count in history.running(as_old=as_old):
                key = rule_on(history.operation, self.plans), age * as_old
                uses[key] += count * DAYS_IN_A_YEAR * history.operation.daily_use
        return uses

    @property
    def variance(self) -> float:
        """The variance of the logarithm of the shape."""
        return float(self.assessment.log_covariance[0, 0])

    @property
    def shape_low(self) -> float:
        """The shape's one-sided 95 % lower bound. Wald's runs high in small samples, which the variance corrects."""
        return (self.assessment.shape_low or 0) * math.exp(-1.5 * self.variance)

    @property
    def wears_out(self) -> bool:
        if self.assessment.follows_power_law:
            return (self.assessment.laplace or 0) > STRONG_TREND and (self.assessment.power_law_shape or 0) > 1
        return self.shape_low > 1

    @cached_property
    def life(self) -> engine.Life:
        """The life law, corrected at the same median because a fitted shape runs high and would promise too much."""
        life = self.assessment.advised_life or engine.Exponential(1)
        if self.assessment.pinned_life or self.assessment.follows_power_law or not isinstance(life, engine.Weibull):
            return life
        shape = life.shape / (1 + 1.5 * self.variance)
        return engine.Weibull(shape, float(life.quantile(0.5)) / math.log(2) ** (1 / shape))

    def plausible_lives(self) -> list[engine.Life]:
        """Life laws on the edge of the assessment's confidence region."""
        life, assessment = self.life, self.assessment
        if assessment.pinned_life or assessment.follows_power_law or not isinstance(life, engine.Weibull):
            power = (assessment.power_law_shape if assessment.follows_power_law else assessment.shape) or 1
            spread = normal_deviate(CONFIDENCE) / (power * math.sqrt(assessment.fitted_failures))
            return [engine.stretched(life, math.exp(sign * min(spread, 5))) for sign in (-1, 1)]
        edge = np.linalg.cholesky(assessment.log_covariance) @ [np.cos(ANGLES), np.sin(ANGLES)]
        factors = np.exp(np.clip(normal_deviate(CONFIDENCE) * edge, [[-1], [-5]], [[1], [5]]))
        return [engine.Weibull(life.shape * shape, life.scale * scale) for shape, scale in factors.T]

    def rates(self, life: engine.Life) -> Callable[[Rule | None, float], Rates]:
        costs, renewals = self.costs, list[Any]()

        @cache
        def under(rule: Rule | None, age: float) -> Rates:
            if rule is None:
                failures = float(life.hazard(age)) if self.assessment.follows_power_law else 1 / life.mean
                return Rates(costs.corrective * failures, failures)
            if rule.is_inspection:
                return self._inspected(life, rule) or under(None, age)
            interval = rule.ages[0]
            if self.assessment.follows_power_law:
                count = float(life.cumulative_hazard(interval))
            elif rule.restarts_at_failure:
                failures = float(life.unreliability(interval) / life.mean_uptime(interval))
                return Rates(float(engine.age_cost_rate(life, interval, costs)), failures)
            else:
                renewals[:] = renewals or [engine.renewal_function(life)]
                count = float(renewals[0](interval))
            return Rates((costs.preventive + costs.corrective * count) / interval, count / interval)

        return under

    def _inspected(self, life: engine.Life, rule: Rule) -> Rates | None:
        if not (price := self.spending.inspection.amount) or self.assessment.follows_power_law:
            return None
        gap = rule.ages[-1] - (rule.ages[-2] if rule.ages[1:] else 0)
        later = max(life.mean - float(life.mean_uptime(rule.ages[-1] + gap / 2)), 0) / gap if gap > 0 else 0
        missed = 1 / (1 + float(life.reliability(rule.ages).sum()) + later)
        return Rates(float(engine.inspected_cost_rate(life, missed, price, self.costs)), missed / life.mean)

    def yearly(self, life: engine.Life, *rules: Rule | None) -> Any:
        """Cost and failures in a year: under the present plans, and then under each of `rules` for all units."""
        under, totals = self.rates(life), np.zeros((1 + len(rules), 2))
        for (present, age), use in self.uses.items():
            totals += use * np.array([under(rule, age) for rule in (present, *rules)])
        return totals

    def _for_safety(self) -> Option:
        if not self.wears_out:
            return Option(Proposal.WAIT, None)
        # The plain fit, so that the interval is the one that the analysis of the same name gives.
        interval = float((self.assessment.advised_life or self.life).age_at(-math.log(self.required or 1)))
        planned = [rule.ages[0] if rule and not rule.is_inspection else math.inf for rule, _age in self.uses]
        if not interval > 0 or all(interval / 2 < present <= interval * (1 + SAFETY_MARGIN) for present in planned):
            return Option(Proposal.KEEP, None)
        return self._renewal(interval)

    def _renewal(self, interval: float) -> Option:
        is_patched = self.assessment.follows_power_law
        return Option(
            Proposal.OVERHAUL if is_patched else Proposal.REPLACE, Rule((rounded(interval),), False, not is_patched)
        )

    def _for_cost(self) -> Option:
        solve = engine.minimal_repair if self.assessment.follows_power_law else engine.age_replacement
        interval = solve(self.life, self.costs).interval
        candidates = (Option(Proposal.STOP, None), self._renewal(interval) if interval else None, self._inspection())
        options = [option for option in candidates if option]
        present, never, *others = self.yearly(self.life, *(option.rule for option in options))[:, 0]
        paying = {
            option: cost for option, cost in zip(options[1:], others, strict=True) if cost < never * (1 - WORTHWHILE)
        }
        proven = {o: cost for o, cost in paying.items() if self.wears_out or o.proposal == Proposal.INSPECT}
        if paying and not proven:
            return Option(Proposal.WAIT, None)
        best = min(proven, key=proven.__getitem__, default=options[0])
        if proven.get(best, never) < present * (1 - WORTHWHILE):
            return best
        return Option(Proposal.KEEP if any(rule for rule, _age in self.uses) else Proposal.RUN_TO_FAILURE, None)

    def _inspection(self) -> Option | None:
        if (price := self.spending.inspection.amount) and not self.assessment.follows_power_law:
            with suppress(engine.BadData):
                chance = engine.inspection_probability(price, self.costs)
                count = min(math.ceil(math.log(0.02) / math.log1p(-chance)) + 1, MOST_INSPECTIONS)
                ages = sorted({float(f"{age:.3g}") for age in engine.inspection_times(self.life, chance, count)} - {0})
                return Option(Proposal.INSPECT, Rule(tuple(ages), True, True)) if ages else None
        return None

    def _add_money(self, advice: Advice, option: Option) -> None:
        present, proposed = self.yearly(self.life, option.rule).tolist()
        advice.basis["present"] = Rates(*present)._asdict()
        if option.rule or option.proposal == Proposal.STOP:
            advice.basis["proposed"], advice.yearly_saving = Rates(*proposed)._asdict(), present[0] - proposed[0]
            edges = (self.yearly(life, option.rule)[:, 0] for life in self.plausible_lives())
            savings = [advice.yearly_saving, *(float(now - then) for now, then in edges)]
            advice.saving_low, advice.saving_high = min(savings), max(savings)


def _described(plan: Plan) -> dict[str, str]:
    return in_every_language(lambda: f"{plan.code}: {how_often(plan)}")
