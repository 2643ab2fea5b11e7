"""Markov analyses: a redundant pair, discrete-time chains and continuous-time models."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from rest_framework import serializers

from cmms.core.charts import Axis, Chart, Series, bar_chart
from cmms.core.display import NOTHING, hours, number, percent, rough_money
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Figure, Report, Table
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.crews import RatesInput
from reliability.workbench.analyses.table_inputs import Matrix, Names, Numbers

MOST_STATES, CHARTED = 100, 60
POLICIES = {
    "two_crews": _("Two crews"),
    "one_crew": _("One crew"),
    "repair_on_system_failure": _("Repair only once both are down"),
}


class RedundancyInput(RatesInput):
    wage = inputs.Amount(_("Cost of a crew for an hour"), default=0)
    downtime_cost = inputs.Amount(_("Cost of an hour with both down"), default=0)
    hours = inputs.Positive(_("Hours a year"), default=8760, max_value=8784)


@dataclass(frozen=True)
class PairPolicies:
    """Each by policy: two_crews, one_crew and repair_on_system_failure."""

    availability: dict[str, float]
    hours_down: dict[str, float]
    yearly_cost: dict[str, float]
    best: str


class RedundancyPolicies(Analysis[PairPolicies]):
    name = "redundancy-policies"
    topic = Topic.SYSTEMS
    title = _("A redundant pair")
    question = _("How do we look after a redundant pair?")
    input = RedundancyInput
    example = {"failure_rate": 0.01, "repair_rate": 0.1, "wage": 15, "downtime_cost": 600}

    def compute(self) -> PairPolicies:
        given = self.given
        found = engine.redundant_pair(given.failure_rate, given.repair_rate)
        paid = {"two_crews": 2, "one_crew": 1, "repair_on_system_failure": found["repair_on_system_failure"].repairing}
        down = {name: given.hours * policy.unavailability for name, policy in found.items()}
        costs = {name: given.wage * given.hours * paid[name] + given.downtime_cost * down[name] for name in found}
        return PairPolicies(
            {name: policy.availability for name, policy in found.items()},
            down,
            costs,
            min(costs, key=costs.__getitem__),
        )

    def present(self, result: PairPolicies) -> Report:
        best, costs = result.best, result.yearly_cost
        words = {"policy": POLICIES[best], "cost": rough_money(costs[best]), "down": hours(result.hours_down[best])}
        rows: list[list[StrOrPromise]] = [
            [label, percent(result.availability[n], 3), hours(result.hours_down[n]), rough_money(costs[n])]
            for n, label in POLICIES.items()
        ]
        header = [_("Policy"), _("Availability"), _("Down a year"), _("Cost a year")]
        is_costed = any(costs.values())
        bars = {str(POLICIES[name]): value for name, value in (costs if is_costed else result.hours_down).items()}
        sentence = gettext("%(policy)s: that costs least, at %(cost)s and %(down)s down a year.")
        return Report(
            (sentence if is_costed else gettext("%(policy)s: that is down least, for %(down)s a year.")) % words,
            charts=[bar_chart(header[3 if is_costed else 2], bars, "")],
            tables=[Table(_("The policies"), header, rows, list(POLICIES).index(best), text_columns=1)],
            method=[
                _(
                    "Both units run, and either is enough. Standing crews are paid for every hour. Under the third "
                    "policy one crew is called once both are down, repairs both in turn, and is paid for those hours."
                )
            ],
        )


def state_names() -> Names:
    return Names(_("Names of the states"), _("One a line, in the order of the rows."), MOST_STATES, required=False)


def _names(given: Any, count: int) -> list[str]:
    return given.states or [str(place) for place in range(1, count + 1)]


class MarkovChainInput(Input):
    matrix = Matrix(
        _("Chances"),
        _("Row i holds the chances of going from state i to each state. Up to 100 states."),
        MOST_STATES,
        required=False,
    )
    counts = Matrix(_("Or transitions counted"), _("In the same layout."), MOST_STATES, required=False)
    states = state_names()
    initial = Numbers(
        _("Shares or counts now"),
        _("By default all are in the first state."),
        MOST_STATES,
        child=inputs.Amount(),
        required=False,
    )
    steps = inputs.whole(_("Steps ahead"), 10**6, min_value=0, default=1)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        inputs.one_of(attrs, "matrix", "counts")
        size = len(attrs.get("matrix") or attrs["counts"])
        if "initial" in attrs and (len(attrs["initial"]) != size or not sum(attrs["initial"])):
            raise serializers.ValidationError({"initial": gettext("Give one number for each state, and not all zero.")})
        return attrs


@dataclass(frozen=True)
class ChainOutlook:
    """Shares by state. `stationary` is null where the long run depends on the start."""

    states: list[str]
    distribution: list[float]
    stationary: list[float] | None
    matrix: list[list[float]]


class MarkovChain(Analysis[ChainOutlook]):
    name = "markov-chain"
    topic = Topic.FUTURE
    title = _("Markov chain")
    question = _("Where will the fleet's condition be?")
    input = MarkovChainInput
    example = {
        "matrix": [[0.9, 0.05, 0.05], [0.1, 0.85, 0.05], [0.04, 0.12, 0.84]],
        **{"states": ["Good", "Worn", "Poor"], "initial": [0.32, 0.48, 0.2], "steps": 6},
    }

    def after(self, matrix: Any, steps: int) -> Any:
        start = np.array(self.given.initial or np.eye(len(matrix))[0])
        shares = start @ np.linalg.matrix_power(matrix, steps)
        return shares / shares.sum()

    def compute(self) -> ChainOutlook:
        rows = np.array(self.given.matrix or self.given.counts)
        names = _names(self.given, len(rows))
        matrix = engine.transition_matrix(rows, names, counts=not self.given.matrix)
        steady = engine.steady_state(matrix)
        return ChainOutlook(
            names,
            self.after(matrix, self.given.steps).tolist(),
            None if steady is None else steady.tolist(),
            matrix.tolist(),
        )

    def present(self, result: ChainOutlook) -> Report:
        names, steps = result.states, np.unique(np.linspace(0, max(self.given.steps, 1), CHARTED).astype(int))
        paths = np.array([self.after(np.array(result.matrix), int(step)) for step in steps]).T
        series = [
            Series(name, steps, path, colour=place) for place, (name, path) in enumerate(zip(names, paths, strict=True))
        ]
        long_run = [percent(share) for share in result.stationary] if result.stationary else [NOTHING] * len(names)
        rows = [
            [n, percent(path[0]), percent(then), end]
            for n, path, then, end in zip(names, paths, result.distribution, long_run, strict=True)
        ]
        top = int(np.argmax(result.distribution))
        words = {"steps": self.given.steps, "share": percent(result.distribution[top], 0), "state": names[top]}
        chances = [[name, *map(percent, row)] for name, row in zip(names, result.matrix, strict=True)]
        moves = Table(
            _("Chances of each move"),
            [_("From"), *names],
            chances,
            text_columns=1,
            shades=[[0, *row] for row in result.matrix],
        )
        return Report(
            gettext("At step %(steps)s the largest share, %(share)s, is in the state “%(state)s”.") % words,
            charts=[
                Chart(
                    _("Shares by step"),
                    Axis(_("Steps"), tick_format="d"),
                    Axis("", from_zero=True, tick_format=".0%"),
                    series[:12],
                    wide=True,
                )
            ],
            tables=[
                Table(_("Shares"), [_("State"), _("Now"), _("Then"), _("In the long run")], rows, text_columns=1),
                *([moves] if len(names) <= 12 else []),
            ],
            method=[_("The next state depends on the present one alone, and the chances stay as they are.")],
        )


class MarkovModelInput(Input):
    rates = Matrix(
        _("Rates"), _("Row i holds the rates from state i to each other state. Up to 100 states."), MOST_STATES
    )
    states = state_names()
    down_states = Numbers(
        _("States in which it is down"),
        _("By their rows, from 1. It starts in the first."),
        MOST_STATES,
        child=inputs.whole(None, MOST_STATES),
    )
    horizon = inputs.Positive(_("Time ahead"))


@dataclass(frozen=True)
class ModelOutlook:
    """`curve` is A(t) at `times`. `mttf` is null where it may never fail."""

    availability: float | None
    stationary: list[float] | None
    mttf: float
    times: list[float]
    curve: list[float]


class MarkovModel(Analysis[ModelOutlook]):
    name = "markov-model"
    topic = Topic.SYSTEMS
    title = _("Markov model")
    question = _("How available is a system that moves between states at known rates?")
    input = MarkovModelInput
    example = {
        "rates": [[0, 0.02, 0], [0.1, 0, 0.01], [0, 0.1, 0]],
        **{"states": ["Both work", "One works", "Down"], "down_states": [3], "horizon": 100},
    }

    @cached_property
    def names(self) -> list[str]:
        return _names(self.given, len(self.given.rates))

    def compute(self) -> ModelOutlook:
        rates, horizon = np.array(self.given.rates), self.given.horizon
        np.fill_diagonal(rates, 0)  # A generator has the rows' negated sums there.
        engine.check_square(rates, self.names)
        if max(self.given.down_states) > len(rates):
            raise engine.BadData(gettext("There is no state %d.") % max(self.given.down_states))
        is_up, steady = ~np.isin(np.arange(1, len(rates) + 1), self.given.down_states), engine.steady_state(rates)
        curve = engine.distributions(rates, np.eye(len(rates))[0], horizon, CHARTED) @ is_up
        return ModelOutlook(
            None if steady is None else float(steady @ is_up),
            None if steady is None else steady.tolist(),
            engine.mean_time_to_failure(rates, is_up, 0),
            np.linspace(0, horizon, CHARTED + 1).tolist(),
            curve.tolist(),
        )

    def present(self, result: ModelOutlook) -> Report:
        words = {"share": percent(result.curve[-1], 3), "mttf": number(result.mttf)}
        rows = [[name, percent(share, 3)] for name, share in zip(self.names, result.stationary or (), strict=False)]
        axes = Axis(_("Time"), from_zero=True), Axis(_("Availability"), tick_format=".1%")
        return Report(
            gettext("At the horizon it works with a chance of %(share)s, and it first fails after %(mttf)s on average.")
            % words,
            [
                Figure(_("In the long run"), percent(result.availability, 3)),
                Figure(_("Mean time to failure"), words["mttf"]),
            ],
            charts=[Chart(_("Availability A(t)"), *axes, [Series("A(t)", result.times, result.curve)], wide=True)],
            tables=[Table(_("In the long run"), [_("State"), _("Share of the time")], rows, text_columns=1)]
            if rows
            else [],
        )
