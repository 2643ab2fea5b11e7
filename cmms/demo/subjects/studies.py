"""A few saved studies and decisions, on results that are computed first."""

from cmms.core.access import Role
from cmms.demo.quarry import Quarry
from reliability import studies
from reliability.advising import deciding
from reliability.analyses import ANALYSES
from reliability.models import Advice, AdviceKind, Assessment, Scope
from reliability.refreshing import refresh_stale
from reliability.running import Run
from reliability.sources import Origin


def add_studies(quarry: Quarry) -> None:
    refresh_stale()
    planner = quarry.authors[Role.PLANNER]
    bearing = Assessment.objects.get(scope=Scope.PART, part=quarry.parts["BRG-PULLEY"])
    truck = Assessment.objects.get(equipment=quarry.machines["TRK-03"])
    for name, record, conclusion in (
        ("life-comparison", bearing, "The cheaper bearing lasts under half as long. Stop buying it."),
        ("trend", truck, "The frame keeps cracking. Rebuild it, or replace the truck."),
    ):
        run = Run(ANALYSES[name], {}, Origin(name, record, planner))
        studies.save_run(run, conclusion=conclusion, by=planner)
    if oil := Advice.objects.filter(part=quarry.parts["OIL-320"], kind=AdviceKind.STOCK, status="open").first():
        deciding.apply(oil, by=quarry.authors[Role.STOREKEEPER])
    if tyres := Advice.objects.filter(part=quarry.parts["TYRE"], kind=AdviceKind.INTERVAL, status="open").first():
        deciding.dismiss(tyres, reason="Tyres are changed by their tread, at the daily walk-round.", by=planner)
