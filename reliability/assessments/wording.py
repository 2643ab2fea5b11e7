"""The sentences for what assessments and recommendations store as codes."""

from typing import NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from reliability.assessments.figures import FEWEST_FAILURES
from reliability.models import Assessment

WARNINGS = {
    "few-failures": _("Fewer than five failures can be fitted, so the figures are rough."),
    "poor-fit": _("The Weibull model is a poor fit to these lives. Several failure modes may be mixed in them."),
    "gap": _("One life is over ten times the next longest. There is probably a gap in the records."),
    "trend": _("The failures show a trend, so the times between them do not follow one distribution."),
    "pin-lost": _("The family chosen for advice no longer has a fit, so advice uses the Weibull."),
    "pin-contradicted": _("The records contradict the law or shape chosen for advice. Clear it under Assumptions."),
    "assumed-life": _("This rests on an assumed life, not on demand that was seen."),
    "dates-only": _(
        "These failures have dates but no times, which raises the fitted shape. The verdict allows for it."
    ),
    "mixed-units": _(
        "These records count use in different units, which cannot be pooled. All lives here are therefore in hours, "
        "from the calendar where a machine's clock counts something else."
    ),
}
REASONS = {
    "no-failure": _("No failure has been recorded."),
    "no-operating-time": _("No operating time has been observed."),
    "no-known-downtime": _("No failure has a restart time."),
    "not-repaired": _("Parts are replaced, not repaired."),
    "too-few-failures": _("There are too few failures to test."),
    "unknown-ages": _("No failure ended a life whose beginning is known."),
    "failures-at-longest-time": _("Every failure lies at the longest time observed."),
    "no-interior-maximum": _("The units were too old when observation began."),
    "scale-out-of-range": _("The best scale is too large or too small to compute."),
}
STOCK_NEEDS = {
    "no-failure": _("Record its installations and removals, or its issues: no demand is known yet."),
    "assumed-life": _(
        "It has never failed, so enter the mean life that you assume for it: from its maker, or from a like part."
    ),
    "lead-time": _("Enter its lead time."),
    "unit-cost": _("Enter a unit cost above zero."),
    "holding-rate": _("Enter a yearly holding rate above zero."),
    "shortage-cost": _("Enter its shortage cost."),
    "demand-past-limit": _("Check its installations: their lives are too short against its lead time to be right."),
}


class Verdict(NamedTuple):
    word: StrOrPromise
    tone: str


PATTERNS = {
    "worsening": Verdict(_("Worsening"), "bad"),
    "improving": Verdict(_("Improving"), "good"),
    "wear-out": Verdict(_("Wears out"), "warning"),
    "early": Verdict(_("Early failures"), "warning"),
    "random": Verdict(_("Random"), "info"),
    "unsure": Verdict(_("May wear out"), "info"),
    "unrecorded": Verdict(_("Renewals missing"), "neutral"),
    "unknown": Verdict(_("Too few data"), "neutral"),
}
TRUST = {
    "none": Verdict(_("No model"), "neutral"),
    "low": Verdict(_("Low"), "warning"),
    "fair": Verdict(_("Fair"), "info"),
    "good": Verdict(_("Good"), "good"),
}
TRENDS = {"worsening": _("Worsening"), "improving": _("Improving"), "none": _("None found")}

# Bounds on the shape this close take about twenty failures.
NARROW_BOUNDS = 1.8


def shape_pattern(failures: int, low: float | None, high: float | None) -> str:
    """The failure pattern that the bounds on the Weibull shape give evidence for."""
    if failures < FEWEST_FAILURES or low is None or high is None:
        return "unknown"
    return "wear-out" if low > 1 else "early" if high < 1 else "random"


def pattern(assessment: Assessment, shape_bounds: tuple[float, float] | None = None) -> str:
    if "pattern" in assessment.verdict:
        return assessment.verdict["pattern"]
    shape_bounds = assessment.verdict.get("shape_bounds", shape_bounds)
    if "trend" in assessment.warning_codes and assessment.failures >= FEWEST_FAILURES:
        return assessment.trend
    return shape_pattern(assessment.fitted_failures, *shape_bounds or (assessment.shape_low, assessment.shape_high))


def trust(assessment: Assessment) -> str:
    """How far the life model can be relied on."""
    if assessment.shape is None:
        return "none"
    if assessment.warning_codes or not assessment.shape_low or not assessment.shape_high:
        return "low"
    return "good" if assessment.shape_high / assessment.shape_low < NARROW_BOUNDS else "fair"


def pattern_sentence(name: str, *, b10: str, mean: str) -> str:
    sentences = {
        "worsening": gettext("Worsening: failures come more and more often, on average every %(mean)s so far."),
        "improving": gettext("Improving: failures come less and less often, on average every %(mean)s so far."),
        "wear-out": gettext("Wears out: the risk of failure grows with age, and one in ten fails by %(b10)s."),
        "early": gettext("Fails early: the risk is highest just after a repair or a fitting, then falls with age."),
        "random": gettext("Fails at random, on average every %(mean)s: there is no evidence that age matters."),
        "unsure": gettext("May wear out: it fails on average every %(mean)s, but the evidence is not yet enough."),
        "unrecorded": gettext(
            "Fails on average every %(mean)s. Its plan's renewals are not recorded, which hides wear."
        ),
        "unknown": gettext("Fails on average every %(mean)s, but too few lives are known to tell whether age matters."),
    }
    return sentences[name] % {"b10": b10, "mean": mean}


def headline(assessment: Assessment, shape_bounds: tuple[float, float] | None = None) -> str:
    """What the data says, in one sentence."""
    if not assessment.operating_time:
        if assessment.part_id:
            return gettext("Nothing is known yet: record when this part is fitted and removed.")
        return gettext("Nothing is known yet: enter a commissioning date, or record two failures.")
    time = assessment.in_unit
    if not assessment.failures:
        words = {"time": time(assessment.operating_time), "low": time(assessment.mtbf_low)}
        return gettext("No failure in %(time)s of operation: the MTBF is very likely above %(low)s.") % words
    return pattern_sentence(
        pattern(assessment, shape_bounds),
        b10=time(assessment.verdict.get("b10", assessment.b10)),
        mean=time(assessment.mtbf),
    )
