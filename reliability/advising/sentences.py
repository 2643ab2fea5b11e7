"""The sentences that describe a piece of advice."""

from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.display import exact, listed, number, percent, rough_money
from cmms.core.languages import in_active_language
from reliability.models import Advice, AdviceKind, Proposal

NEEDS = {
    "failures": gettext_lazy("Record its failures: five are needed before age can be judged."),
    "running": gettext_lazy("None of these units is in service."),
    "preventive-cost": gettext_lazy(
        "Enter the cost of a planned replacement under its assumptions, or complete an order that renews it."
    ),
    "corrective-cost": gettext_lazy(
        "Enter the cost of a failure under its assumptions, or give its failures their costs and its machines the "
        "cost of an hour down."
    ),
}


def proposed(advice: Advice) -> str:
    ages = listed(map(number, advice.basis.get("ages", [])[:4]))
    words = {
        "time": advice.in_unit(advice.amount),
        "level": exact(advice.amount or 0),
        "ages": ages,
        "unit": advice.unit,
    }
    policies = {
        Proposal.REPLACE: _("Replace at an age of %(time)s"),
        Proposal.OVERHAUL: _("Overhaul every %(time)s"),
        Proposal.INSPECT: _("Inspect at ages of %(ages)s %(unit)s and so on"),
        Proposal.STOP: _("Stop the plan and run to failure"),
        Proposal.SET_MINIMUM: _("Keep a minimum of %(level)s"),
        Proposal.VISIT: _("Plan the work before the limit is reached"),
    }
    proposal = Proposal(advice.proposal)
    return policies[proposal] % words if proposal in policies else str(proposal.label)


def present(advice: Advice) -> str:
    if advice.kind == AdviceKind.STOCK:
        words = {
            "level": exact(advice.basis["minimum"]),
            "chance": percent(advice.basis["minimum_stockout_probability"]),
        }
        return _("A minimum of %(level)s, which runs out in %(chance)s of lead times") % words
    if advice.kind == AdviceKind.CONDITION:
        return _("No visit is planned before the limit")
    return "; ".join(map(in_active_language, advice.basis.get("rules", []))) or _("Run to failure")


def headline(advice: Advice) -> str:
    words = {"policy": proposed(advice), "saving": rough_money(advice.yearly_saving), "part": advice.basis.get("part")}
    if advice.proposal == Proposal.VISIT:
        words = {"point": advice.basis["point"], "day": date_format(date.fromisoformat(advice.basis["limit_on"]))}
        return _("%(point)s is expected to reach its limit by %(day)s, before any planned visit.") % words
    if required := advice.basis.get("required_reliability"):
        if advice.proposal == Proposal.WAIT:
            return _("No evidence of wear-out: replacing it earlier would not make it safer. Test it, or redesign it.")
        return _("%(policy)s, to hold a reliability of %(share)s.") % (words | {"share": percent(required, 2)})
    if advice.proposal == Proposal.WAIT:
        if advice.missing:
            return _("Too little is known to advise yet.")
        return _("It may wear out, but the evidence is not yet enough: wait for more data.")
    sentences = {
        Proposal.STOP: _("The plan costs more than it prevents: stop it, and save about %(saving)s a year."),
        Proposal.RUN_TO_FAILURE: _("Run to failure: no planned replacement would cost less."),
        Proposal.KEEP: _("Keep the present policy: no change would save enough."),
        Proposal.ENTER: _("A cost is missing, so the best policy cannot be worked out."),
        Proposal.SEE_PART: _("Most of its failures are those of the part %(part)s, which has the advice."),
    }
    return sentences.get(Proposal(advice.proposal), _("%(policy)s, and save about %(saving)s a year.")) % words
