"""Converts a piece of advice to the input of the analysis that shows its cost curve."""

from cmms.core.charts import Chart
from reliability.models import Advice, Proposal
from reliability.workbench.analyses import ANALYSES

ANALYSIS_OF = {Proposal.OVERHAUL: "minimal-repair", Proposal.INSPECT: "inspection-schedule"}


def analysis_input(advice: Advice) -> dict[str, object]:
    costs = {f"{name}_cost": cost["amount"] for name, cost in advice.basis.get("costs", {}).items() if cost["amount"]}
    return {"life": advice.basis.get("life"), "unit": advice.unit, **costs}


def advice_charts(advice: Advice) -> list[Chart]:
    """For advice that has no cost curve of its own, such as inspections."""
    if "present" not in advice.basis:
        return []
    is_patched = advice.basis.get("is_patched")
    analysis = ANALYSES[
        ANALYSIS_OF.get(Proposal(advice.proposal), "minimal-repair" if is_patched else "age-replacement")
    ]
    given = {name: value for name, value in analysis_input(advice).items() if name in analysis.input().fields}
    return list(analysis.of(given).report.charts)
