"""The sentences that describe a piece of advice."""

from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from cmms.core.display import exact, listed, number, percent, rough_money
from cmms.core.languages import in_active_language
from reliability.assessments import wording
from reliability.models import Advice, AdviceKind, Decision, Proposal

LONGEST_WAIT_YEARS = 5
NEEDS = {
    "failures": gettext_lazy("Record its failures: it usually takes five before age can be judged."),
    "renewals": gettext_lazy(
        "Complete the plan's order each time the work is done, so that the renewal is recorded. For a part, record "
        "its removal as preventive. Advice resumes after five recorded renewals."
    ),
    "running": gettext_lazy("None of these units is in service."),
    "preventive-cost": gettext_lazy(
        "Enter the cost of a planned replacement under its assumptions, or complete an order that renews it."
    ),
    "corrective-cost": gettext_lazy(
        "Enter the cost of a failure under its assumptions, or give its failures their costs and its machines the "
        "cost of an hour down."
    ),
}
WARNINGS = wording.WARNINGS | {
    "leans-on-prior": gettext_lazy("With fewer than five failures, this leans on how wear usually looks."),
    "records-ended": gettext_lazy(
        "The records of these machines have ended. This takes them to still run as they did."
    ),
    "records-stopped": gettext_lazy("These machines have had no record for unusually long. That time is left out."),
    "uncoded": gettext_lazy(
        "Many failures of this type name no component. If some are this one's, its lives are shorter."
    ),
    "older-lives-left-out": gettext_lazy("Lives from before the plan's renewals were recorded are left out."),
}
ESTIMATED = gettext_lazy(
    "No order gives the full cost of a planned replacement, so it is estimated from the repairs and their hours. "
    "Check it before you apply this."
)


def warnings(advice: Advice) -> list[str]:
    """What a planner should know before deciding."""
    codes = [str(WARNINGS[code]) for code in advice.warning_codes]
    return [str(ESTIMATED), *codes] if advice.is_estimated else codes


def saving(decided: Advice | Decision) -> str:
    return _("costs %s more") % amount(decided) if (decided.yearly_saving or 0) < 0 else amount(decided)


def amount(decided: Advice | Decision) -> str:
    """The yearly saving or extra cost, without a sign."""
    money = rough_money(decided.yearly_saving and abs(decided.yearly_saving))
    return _("%s (estimated)") % money if decided.is_estimated else money


def reliability(required: float) -> str:
    """A required reliability as someone stated it: 95 % or 99.95 %."""
    return f"{exact(round(100 * required, 6))}\N{NO-BREAK SPACE}%"


def break_even(advice: Advice) -> str:
    if (ratio := advice.break_even_ratio or 1) < 1:
        return _("Renewing it pays if that costs less than %(ratio)s failures.") % {"ratio": number(1 / ratio, 2)}
    words = {"ratio": number(advice.break_even_ratio, 2)}
    return _("Replacing by age pays if a failure costs over %(ratio)s planned replacements.") % words


def _waiting(advice: Advice) -> str:
    if advice.missing:
        return _("Too little is known to advise yet.")
    if not (wait := advice.basis.get("waits_for")):
        return _("It may wear out, but the evidence is not yet enough: wait for more data.")
    if wait["years"] > LONGEST_WAIT_YEARS:
        return _(
            "A change may pay, but the records would take over five years to tell. If you know its Weibull shape from "
            "elsewhere, state it under its assumptions."
        )
    months = max(round(12 * wait["years"]), 1)
    span = ngettext("%d month", "%d months", months) % months if months < 24 else _("%s years") % exact(months // 12)
    return ngettext(
        "A change may pay, but the evidence is not yet enough. About %(count)d more failure should tell, in %(span)s "
        "or so.",
        "A change may pay, but the evidence is not yet enough. About %(count)d more failures should tell, in %(span)s "
        "or so.",
        wait["failures"],
    ) % {"count": wait["failures"], "span": span}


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
    if advice.basis.get("lengthens"):
        policies[Proposal.REPLACE] = _("Replace later, at an age of %(time)s")
    proposal = Proposal(advice.proposal)
    if amounts := [site["amount"] for site in advice.by_location if site["amount"]]:
        words["time"] = _span(advice, min(amounts), max(amounts))
        return _("%s, depending on the site") % (policies[proposal] % words)
    return policies[proposal] % words if proposal in policies else str(proposal.label)


def _span(advice: Advice, low: float, high: float) -> str:
    words = {"low": number(low), "high": advice.in_unit(high)}
    return words["high"] if low == high else _("%(low)s to %(high)s") % words


def present(advice: Advice) -> str:
    if advice.kind == AdviceKind.STOCK:
        words = {
            "level": exact(advice.basis["minimum"]),
            "chance": percent(advice.basis["minimum_stockout_probability"]),
        }
        return _("A minimum of %(level)s, which runs out in %(chance)s of lead times") % words
    if advice.kind == AdviceKind.CONDITION:
        return _("No order deals with it before the limit")
    return "; ".join(map(in_active_language, advice.basis.get("rules", []))) or _("Run to failure")


def headline(advice: Advice) -> str:
    words = {"policy": proposed(advice), "saving": rough_money(advice.yearly_saving), "part": advice.basis.get("part")}
    if advice.proposal == Proposal.VISIT:
        words = {"point": advice.basis["point"], "day": date_format(date.fromisoformat(advice.basis["limit_on"]))}
        return _("%(point)s is expected to reach its limit by %(day)s, and no order deals with it in time.") % words
    if share := advice.basis.get("service_level"):
        sentence = _("%(policy)s, to hold the service level of %(share)s that its most critical machine calls for.")
        return sentence % (words | {"share": percent(share, 0)})
    if required := advice.basis.get("required_reliability"):
        if advice.proposal == Proposal.WAIT:
            return _("No evidence of wear-out: replacing it earlier would not make it safer. Test it, or redesign it.")
        return _("%(policy)s, to hold a reliability of %(share)s.") % (words | {"share": reliability(required)})
    if advice.proposal == Proposal.WAIT:
        return _waiting(advice)
    if "renewals" in advice.missing:
        return _("Keep the plan: too few of its renewals are on record to judge it.")
    if advice.proposal == Proposal.ENTER and advice.break_even_ratio:
        return break_even(advice)
    sentences = {
        Proposal.STOP: _("The plan costs more than it prevents: stop it, and save about %(saving)s a year."),
        Proposal.RUN_TO_FAILURE: _("Run to failure: no planned replacement would cost less."),
        Proposal.KEEP: _("Keep the present policy: no change would save enough."),
        Proposal.ENTER: _("A cost is missing, so the best policy cannot be worked out."),
        Proposal.SEE_PART: _("Most of its failures are those of the part %(part)s, which has the advice."),
    }
    sentence = sentences.get(Proposal(advice.proposal), _("%(policy)s, and save about %(saving)s a year.")) % words
    return " ".join([sentence, _("The saving rests on an estimated cost.")]) if advice.is_estimated else sentence
