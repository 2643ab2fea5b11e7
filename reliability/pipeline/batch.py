"""Computes all the results for a batch of subjects, from one reading of their records."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from time import perf_counter
from typing import TypeVar

from cmms.core.batches import in_batches
from reliability.advising import batch_advice, wear_forecasts
from reliability.advising.policies import Adviser
from reliability.assessments.figures import assess
from reliability.assessments.populations import Records
from reliability.keys import SubjectKind
from reliability.models import Advice, Assessment, Assumptions, Forecast, Proposal, Risk, StockRecommendation
from reliability.stock.batch_levels import Stocking

T = TypeVar("T")

FITTED_AT_ONCE = 100


@dataclass
class Results:
    assessments: list[Assessment]
    levels: list[StockRecommendation] = field(default_factory=list)
    advice: list[Advice] = field(default_factory=list)
    forecasts: list[Forecast] = field(default_factory=list)
    risks: list[Risk] = field(default_factory=list)
    # The time that went on policy advice and risks. The rest went on assessments, stock levels and forecasts.
    advice_seconds: float = 0.0


def results_of(subjects: Collection[str], now: datetime, give_way: Callable[[], None]) -> Results:
    """Compute the subjects' results. `give_way` is called between small steps, so that urgent work can run."""

    def in_turn(steps: Iterable[T]) -> Iterator[T]:
        for step in steps:
            give_way()
            yield step

    records, assumed = Records(subjects, now, give_way), Assumptions.objects.in_bulk(field_name="population")
    populations = list(in_turn(records.populations()))
    assessments = [
        assessment
        for batch in in_turn(in_batches(populations, FITTED_AT_ONCE))
        for assessment in assess(batch, now, assumed)
    ]
    results, advising = Results(assessments), batch_advice.Advising(records, assumed)
    stocking = Stocking(records, assumed, now)
    advised = [pair for pair in zip(populations, assessments, strict=True) if advising.is_advised(pair[0])]
    # One kind of work at a time, which keeps its code in the processor's caches.
    advisers: dict[str, Adviser] = {}
    for population, assessment in in_turn(advised):
        if population.members.get("part_id") in stocking.with_assumed_lives and not assessment.failures:
            # Its shape belongs to the assumed life, and has lost no fit.
            assessment.warning_codes = [code for code in assessment.warning_codes if code != "pin-lost"]
        if stocking.is_stocked(population):
            adviser = advisers[population.key] = advising.adviser(population, assessment)
            results.levels.append(stocking.level(population, assessment, batch_advice.replacement_ages(adviser)))
    results.advice += (advice for level in results.levels for advice in batch_advice.stock_advice(level))
    for population, assessment in in_turn(pair for pair in advised if pair[1].operating_time):
        began = perf_counter()
        key = population.key
        adviser = advisers.pop(key) if key in advisers else advising.adviser(population, assessment)
        results.advice.append(advice := advising.advice(adviser))
        results.risks += batch_advice.risks(population, assessment) if advice.proposal != Proposal.SEE_PART else []
        results.advice_seconds += perf_counter() - began
    results.forecasts += in_turn(wear_forecasts.forecasts(SubjectKind.POINT.ids_among(subjects), now))
    results.advice += (advice for forecast in results.forecasts for advice in wear_forecasts.condition_advice(forecast))
    batch_advice.settle(results.advice)
    return results
