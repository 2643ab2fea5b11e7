"""The checks for what failures and machines leave empty: components, costs, downtimes and repair hours."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.text import Truncator
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.display import exact, money
from cmms.core.errors import RuleBroken
from cmms.core.serializers import CodeField, Input
from equipment.instants import to_hours
from equipment.models import Component, Equipment, Failure
from equipment.services import list_components
from reliability.health.checks import Case, Check, Draft, Fix, Line, confirming, fetched, save, saving
from reliability.health.fleet import Fleet
from reliability.models import Assumptions
from workorders.models import WorkOrder

CENT, LONGEST_HOURS, TEXT_LENGTH = Decimal("0.01"), Decimal(8760), 120


class ComponentInput(Input):
    component = CodeField(queryset=Component.objects.all(), label=_("Component"))


class CostInput(Input):
    cost = serializers.DecimalField(12, 2, label=_("Typical cost of a repair"), min_value=CENT)


class HourCostInput(Input):
    downtime_cost = serializers.DecimalField(12, 2, label=_("Cost of an hour down"), min_value=Decimal(0))


class HoursInput(Input):
    hours = serializers.DecimalField(8, 2, label=_("Typical hours"), min_value=CENT, max_value=LONGEST_HOURS)


class TwoCostsInput(Input):
    preventive_cost = serializers.DecimalField(14, 2, label=_("A planned replacement costs"), min_value=CENT)
    corrective_cost = serializers.DecimalField(
        14, 2, label=_("A failure costs"), help_text=_("Both with the production that is lost."), min_value=CENT
    )


def _cases(fleet: Fleet, is_found: Any) -> list[Case]:
    """A case for each failure that is found. Its detail is its index among the fleet's failures."""
    index = np.flatnonzero(is_found)
    columns = (fleet.failures["id"][index], fleet.failures["machine"][index], fleet.worth[index], index)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [Case(str(pk), pk, machine, 1, worth, at) for pk, machine, worth, at in rows]


def _needs_costs(fleet: Fleet) -> Any:
    """For each failure: whether it is over, and advice takes its population's costs from the records."""
    stated = [pk for pk, assumed in fleet.assumptions.items() if assumed.preventive_cost and assumed.corrective_cost]
    return ~np.isin(fleet.failures["component"], stated) & ~fleet.failures["ongoing"]


def _lacking_hours(fleet: Fleet) -> list[Case]:
    """Repair hours matter only where they are all that the estimate of a planned replacement lacks."""
    failures = fleet.failures
    waiting = [pk for pk, advice in fleet.advice.items() if advice.missing == ["preventive-cost"]]
    costed = np.intersect1d(waiting, failures["component"][failures["cost"] > 0])
    is_blocked = np.isin(failures["component"], costed) & ~np.isnan(fleet.hour_costs)
    return _cases(fleet, is_blocked & np.isnan(failures["hours"]) & _needs_costs(fleet))


def _unpriced_machines(fleet: Fleet) -> Iterator[Case]:
    is_unpriced = np.isnan(fleet.hour_costs) & _needs_costs(fleet)
    ids, index, counts = np.unique(fleet.failures["machine"][is_unpriced], return_inverse=True, return_counts=True)
    sums = np.bincount(index, fleet.worth[is_unpriced])
    for pk, count, worth in zip(ids.tolist(), counts.tolist(), sums.tolist(), strict=True):
        yield Case(str(pk), pk, pk, count, worth)


def summary(failure: Failure) -> str:
    facts = [Truncator(failure.description).chars(TEXT_LENGTH), failure.cost is not None and money(failure.cost)]
    return " · ".join(fact for fact in (failure.reference, *facts) if fact)


def _describe_failures(fleet: Fleet, cases: Sequence[Case]) -> list[Line]:
    return [Line(str(f), f.get_absolute_url(), summary(f), str(f.pk)) for f in _failures(cases)]


def _describe_machines(fleet: Fleet, cases: Sequence[Case]) -> list[Line]:
    pairs = ((case, fleet.machines[case.machine]) for case in cases)
    return [Line(str(m), m.get_absolute_url(), gettext("Failures: %s") % exact(c.failures), c.key) for c, m in pairs]


def _failures(cases: Sequence[Case]) -> list[Failure]:
    return list(fetched(Failure, (case.record for case in cases)).values())


def _set_component(fleet: Fleet, cases: Sequence[Case], component: Component) -> Draft:
    failures = _failures(cases)
    for failure in failures:
        failure.component = component

    def store() -> None:
        list_components(fleet.equipment_type, [component], by=fleet.user)
        save(fleet, failures, gettext("component set"))

    sentence = gettext("These failures get the component %s. Each then ends one of its lives.") % component
    return Draft(sentence, [(failure, summary(failure)) for failure in failures], store)


def _typical(fleet: Fleet, failures: list[Failure], note: str, *warnings: str) -> Draft:
    for failure in failures:
        failure.notes = "\n".join(filter(None, [failure.notes, note]))
    sentence = gettext("These failures get your figure, with a note in each that it was not measured.")
    return saving(fleet, sentence, [(failure, note) for failure in failures], gettext("typical value"), *warnings)


def _set_cost(fleet: Fleet, cases: Sequence[Case], cost: Decimal) -> Draft:
    failures = _failures(cases)
    for failure in failures:
        failure.cost = cost
    note = gettext("The cost of %s is a typical value, not a recorded one.") % money(cost)
    return _typical(fleet, failures, note, gettext("The dashboard will count these costs as money spent."))


def _set_hours(fleet: Fleet, cases: Sequence[Case], hours: Decimal) -> Draft:
    failures = _failures(cases)
    for failure in failures:
        failure.repair_hours = hours
    return _typical(
        fleet, failures, gettext("The repair time of %s h is a typical value, not a recorded one.") % exact(hours)
    )


def _set_downtime(fleet: Fleet, cases: Sequence[Case], hours: Decimal) -> Draft:
    every, failures = _failures(cases), []
    for failure in every:
        failure.restored_at = failure.occurred_at + timedelta(hours=float(hours))
        if to_hours(failure.restored_at) <= fleet.now:
            failures.append(failure)
    warnings = [gettext("MTTR and availability will rest on this figure. Failures that then overlap count as one.")]
    if left := len(every) - len(failures):
        warnings.append(gettext("Left out, because they would restart in the future: %d.") % left)
    note = gettext("The downtime of %s h is a typical value, not a recorded one.") % exact(hours)
    return _typical(fleet, failures, note, *warnings)


def _with_costed_order(fleet: Fleet, cases: Sequence[Case]) -> list[Case]:
    has_cost = np.nan_to_num(fleet.failures["order_cost"]) != 0
    return [case for case in cases if has_cost[case.detail]]


def _take_order_cost(fleet: Fleet, cases: Sequence[Case]) -> Draft:
    costed = _with_costed_order(fleet, cases)
    failures = fetched(Failure, (case.record for case in costed))
    changes = []
    for order in fetched(WorkOrder, (int(fleet.failures["order"][case.detail]) for case in costed)).values():
        if failure := failures.get(order.failure_id):
            failure.cost = order.cost
            changes.append((failure, f"{order.reference} · {money(order.cost)}"))
    sentence = gettext("The failures whose work order has a cost get that cost.")
    return saving(fleet, sentence, changes, gettext("cost taken from its order"))


def _populations(fleet: Fleet, cases: Sequence[Case]) -> list[int]:
    """The components of some failures. A type that lists none is advised as a whole, and has the key 0."""
    named = np.unique(fleet.failures["component"][[case.detail for case in cases]]).tolist()
    return [pk for pk in named if pk in fleet.components or not fleet.components]


def _state_costs(fleet: Fleet, cases: Sequence[Case], preventive_cost: Decimal, corrective_cost: Decimal) -> Draft:
    if not (populations := _populations(fleet, cases)):
        raise RuleBroken(gettext("Costs are stated for a component, and these failures name none."))
    words = {"planned": money(preventive_cost), "failure": money(corrective_cost)}
    text, changes = gettext("A planned replacement costs %(planned)s, and a failure %(failure)s.") % words, []
    for pk in populations:
        stated = fleet.assumptions.get(pk) or Assumptions(equipment_type=fleet.equipment_type)
        stated.component = fleet.components.get(pk)
        stated.preventive_cost, stated.corrective_cost = preventive_cost, corrective_cost
        changes.append((stated, text))
    sentence = gettext("Advice will use these costs, which are kept under Assumptions. No failure changes.")
    warnings = [gettext("All these components get the same two costs.")] if len(changes) > 1 else []
    return saving(fleet, sentence, changes, gettext("costs stated"), *warnings)


def _set_hour_cost(fleet: Fleet, cases: Sequence[Case], downtime_cost: Decimal) -> Draft:
    machines = fetched(Equipment, (case.machine for case in cases)).values()
    for machine in machines:
        machine.downtime_cost = downtime_cost
    sentence = gettext("An hour down of these machines will cost %s.") % money(downtime_cost)
    return saving(fleet, sentence, [(m, money(downtime_cost)) for m in machines], gettext("cost of an hour down set"))


STATE_COSTS = Fix(
    "state-costs", _("State the two costs"), _state_costs, TwoCostsInput, lambda f, cases: bool(_populations(f, cases))
)
COMPONENT = Check(
    "component",
    _("Failures with no component"),
    lambda fleet: _cases(fleet, fleet.failures["is_uncoded"]),
    lambda count: ngettext(
        "%(count)s failure names no component, so advice cannot tell what failed.",
        "%(count)s failures name no component, so advice cannot tell what wears out.",
        count,
    ),
    _describe_failures,
    [
        Fix("set-component", _("Give them one component"), _set_component, ComponentInput),
        confirming("component", Failure, _("They concern no one component")),
    ],
)
COST = Check(
    "cost",
    _("Failures with no cost"),
    lambda fleet: _cases(fleet, np.isnan(fleet.failures["cost"]) & _needs_costs(fleet)),
    lambda count: ngettext(
        "%(count)s failure has no cost, so advice cannot count what preventing it would save.",
        "%(count)s failures have no cost, so advice cannot count what preventing them would save.",
        count,
    ),
    _describe_failures,
    [
        Fix(
            "from-order",
            _("Take the cost from the order"),
            _take_order_cost,
            Input,
            lambda f, c: bool(_with_costed_order(f, c)),
        ),
        STATE_COSTS,
        Fix("typical", _("Set a typical cost"), _set_cost, CostInput),
    ],
)
DOWNTIME = Check(
    "downtime",
    _("Failures with no downtime"),
    lambda fleet: _cases(fleet, np.isnan(fleet.failures["end"]) & _needs_costs(fleet)),
    lambda count: ngettext(
        "%(count)s failure has no downtime, so the production that it lost is not known.",
        "%(count)s failures have no downtime, so the production that they lost is not known.",
        count,
    ),
    _describe_failures,
    [STATE_COSTS, Fix("typical", _("Set a typical downtime"), _set_downtime, HoursInput)],
)
HOUR_COST = Check(
    "hour-cost",
    _("Machines with no cost of an hour down"),
    _unpriced_machines,
    lambda count: ngettext(
        "%(count)s machine has no cost of an hour down, so its stoppages seem to cost nothing.",
        "%(count)s machines have no cost of an hour down, so their stoppages seem to cost nothing.",
        count,
    ),
    _describe_machines,
    [Fix("set-hour-cost", _("Set the cost of an hour down"), _set_hour_cost, HourCostInput)],
)
REPAIR_HOURS = Check(
    "repair-hours",
    _("Failures with no repair hours"),
    _lacking_hours,
    lambda count: ngettext(
        "%(count)s failure has no repair hours, which is all that advice lacks to cost a planned replacement.",
        "%(count)s failures have no repair hours, which is all that advice lacks to cost a planned replacement.",
        count,
    ),
    _describe_failures,
    [STATE_COSTS, Fix("typical", _("Set typical repair hours"), _set_hours, HoursInput)],
)
