"""Inputs for the interval and stock analyses, with the life law and the costs that advice uses."""

from typing import Any

from django.utils.translation import gettext as _

from cmms.core.models import User
from reliability.models import Advice, Assessment
from reliability.reports import Figure
from reliability.workbench.advice_inputs import analysis_input
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.sources.base import Drawn, source
from reliability.workbench.sources.selection import population_of

BY_AGE = ("age-replacement", "block-replacement", "reliability-interval", "policy-comparison", "inspection-schedule")


def _draw_for(name: str) -> Any:
    def draw(assessment: Assessment, user: User) -> Drawn:
        advice = Advice.objects.filter(topic=assessment.policy_topic).first()
        known = analysis_input(advice) if advice else {}
        known |= {"life": assessment.advised_life and assessment.advised_life.law(), "unit": assessment.unit}
        known["reliability"] = (advice and advice.basis.get("required_reliability")) or 0.9
        known["repair_cost"] = known.get("preventive_cost")
        evidence = [Figure(_("Life law"), str(assessment), url=assessment.get_absolute_url())]
        evidence += [Figure(_("Costs"), str(advice), url=advice.get_absolute_url())] if advice else []
        return Drawn({key: known[key] for key in known.keys() & ANALYSES[name].input().fields.keys()}, evidence)

    return draw


for name in (*BY_AGE, "inspection-profit", "inspection-cost"):
    source(name, Assessment, offered=lambda assessment: assessment.advised_life and not assessment.follows_power_law)(
        _draw_for(name)
    )
source("minimal-repair", Assessment, offered=lambda assessment: assessment.advised_life)(_draw_for("minimal-repair"))


@source("stock-service", Assessment, offered=lambda assessment: assessment.part_id and assessment.advised_life)
def fitted_units(assessment: Assessment, user: User) -> Drawn:
    machines = [
        (h.operation.daily_use, sum(unit[2] for unit in h.running())) for h in population_of(assessment).histories
    ]
    units, carriers = sum(count for _use, count in machines), sum(bool(count) for _use, count in machines)
    daily_use = sum(use * count for use, count in machines) / units if units else 24
    given = {"life": assessment.advised_life and assessment.advised_life.law(), "unit": assessment.unit}
    fleet = {"units": units or 1, "units_per_machine": round(units / carriers) if units else 1}
    evidence = [
        Figure(_("Life law"), str(assessment), url=assessment.get_absolute_url()),
        Figure(_("Time to cover"), _("A year's use")),
    ]
    return Drawn(given | fleet | {"horizon": 365 * daily_use, "service_level": 0.95}, evidence)
