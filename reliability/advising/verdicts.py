"""An assessment's one-line verdict, from the same evidence as its advice."""

from typing import Any

import numpy as np

from reliability import engine
from reliability.advising.evidence import Evidence
from reliability.assessments.figures import FEWEST_FAILURES
from reliability.engine.quantiles import median
from reliability.models import Advice, Proposal

SURE = 0.9
# Failures that come within a hundredth of the median life this often are early: chance gives 0.7 %.
EARLY_SHARE = 0.02


def verdict(evidence: Evidence, advice: Advice) -> dict[str, Any]:
    """Empty where the plain Weibull has to speak."""
    if evidence.hides_renewals:
        return {"pattern": "unrecorded"}
    if not (fleet := evidence.fleet):
        return {}
    return {"pattern": _pattern(fleet, advice), "b10": age_at_reliability(fleet.posterior, 0.9)}


def age_at_reliability(posterior: engine.Posterior, reliability: float) -> float:
    """The age by which so many units have had no failure, apart from repeat visits."""
    return float(np.exp(median(posterior.log_age_at(-np.log(reliability) * posterior.renewing))))


def _pattern(fleet: engine.Fleet, advice: Advice) -> str:
    posterior = fleet.posterior
    if posterior.is_as_old:
        rising = np.mean(posterior.shapes > 1)
        if rising >= SURE or advice.proposal == Proposal.OVERHAUL:
            return "worsening"
        return "improving" if rising <= 1 - SURE else "random"
    begins_replacing = advice.proposal == Proposal.REPLACE and not advice.basis["plans"]
    if advice.break_even_ratio or begins_replacing:
        return "wear-out"
    if posterior.spells.failures < FEWEST_FAILURES:
        return "unknown"
    if advice.proposal == Proposal.REPLACE or engine.wear_chance(fleet) > 0.5:
        return "unsure"
    young = posterior.log_age_at(EARLY_SHARE * posterior.renewing) - posterior.log_age_at(
        np.log(2) * posterior.renewing
    )
    fails_early = np.mean(young < np.log(0.01)) >= SURE or engine.early_failures(posterior)
    return "early" if fails_early else "random"
