"""What a merge or a change of unit does with results, decisions, assumptions and studies."""

from functools import partial
from typing import Any

from django.db.models import Value
from django.db.models.functions import Replace
from django.dispatch import receiver
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from cmms.core import display, registry
from cmms.core.services.converting import unaffected
from cmms.core.services.merging import Merging, merge_begun, merge_done, settles, simply_move
from equipment.models import Equipment, Supplier
from inventory.models import Part
from reliability.causes import services
from reliability.keys import SubjectKind
from reliability.models import (
    Advice,
    Assessment,
    Assumptions,
    CauseAnalysis,
    Countermeasure,
    Decision,
    PossibleCause,
    RecordedLife,
    Risk,
    StockRecommendation,
    Study,
    Why,
)
from reliability.pipeline.stale_marks import mark_stale

SUBJECTS = {Equipment: SubjectKind.EQUIPMENT, Part: SubjectKind.PART}
STATED = ("mean_life", "preventive_cost", "corrective_cost", "inspection_cost", "required_reliability")
RESULTS: dict[Any, tuple[str, ...]] = {
    Assessment: ("equipment", "part", "supplier"),
    Advice: ("equipment", "part"),
    Risk: ("equipment", "part"),
    StockRecommendation: ("part",),
}

simply_move(
    "reliability.Confirmation.equipment",
    "reliability.ProposedJob.part",
    "reliability.RecordedLife.part",
    "reliability.RecordedLife.supplier",
    "reliability.Study.equipment",
)
# Results are computed again, and a decision quotes the advice as it stood.
unaffected(
    "reliability.Advice.part",
    "reliability.Assessment.part",
    "reliability.Assumptions.part",
    "reliability.Decision.part",
    "reliability.FmecaRow_points.measurementpoint",
    "reliability.Forecast.point",
    "reliability.ProposedJob.part",
    "reliability.RecordedLife.part",
    "reliability.Risk.part",
    "reliability.StockRecommendation.part",
)


@settles("reliability.CauseAnalysis.equipment")
def keep_one_analysis_open(merging: Merging) -> None:
    """A problem has one open analysis: the one with more work in it, or else the earlier."""
    for pair in merging.pairs(CauseAnalysis, "equipment", "component_id", closed_at=None):
        lesser, fuller = sorted(pair, key=lambda analysis: (_lines_of(analysis), -analysis.pk))
        continued = _("Continued in %s.") % fuller.reference
        services.close(lesser, conclusion=f"{lesser.conclusion}\n\n{continued}".strip(), by=merging.by)
        sentence = _("Each has an open analysis of one problem. %(open)s goes on, and %(closed)s is closed.")
        merging.note(sentence, open=fuller.reference, closed=lesser.reference)


def _lines_of(analysis: CauseAnalysis) -> int:
    return sum(model.objects.filter(analysis=analysis).count() for model in (Why, PossibleCause, Countermeasure))


def _drop_results(model: Any, relation: str, merging: Merging) -> None:
    """The worker computes the survivor's from the records of both."""
    model.objects.filter(**{relation: merging.gone}).delete()


def _follow_decisions(relation: str, merging: Merging) -> None:
    subject = SUBJECTS[type(merging.kept)]
    topic = Replace("topic", Value(subject.of(merging.gone_id)), Value(subject.of(merging.kept.pk)))
    Decision.objects.filter(**{relation: merging.gone}).update(topic=topic)


def _join_assumptions(relation: str, merging: Merging) -> None:
    for gone, kept in merging.pairs(Assumptions, relation):
        # A law and a shape exclude each other, so they come together or not at all.
        names = STATED if kept.family or kept.shape else (*STATED, "family", "shape")
        for field in (field for field in Assumptions._meta.fields if field.name in names):
            kept_value, gone_value = getattr(kept, field.name), getattr(gone, field.name)
            if kept_value in (None, ""):
                setattr(kept, field.name, gone_value)
            elif gone_value is not None and gone_value != kept_value:
                merging.keeps(
                    capfirst(field.verbose_name), *(display.plain_value(field, v) for v in (kept_value, gone_value))
                )
        merging.rewriter.store([kept], *names)
        merging.fold_row(gone, kept)
    population = SUBJECTS[type(merging.kept)].of(merging.kept.pk).population()
    Assumptions.objects.filter(**{relation: merging.gone}).update(population=population)


for result, relations in RESULTS.items():
    for name in relations:
        settles(f"{result._meta.label}.{name}", name, "population", "topic", "place")(
            partial(_drop_results, result, name)
        )
for name in ("equipment", "part"):
    settles(f"reliability.Decision.{name}")(partial(_follow_decisions, name))
    settles(f"reliability.Assumptions.{name}", "population")(partial(_join_assumptions, name))


@receiver(merge_begun)
def follow_studies(sender: Any, merging: Merging, **kwargs: Any) -> None:
    """A study names the record that it draws on in text, as assessments/12."""
    pairs = [(merging.gone, merging.kept)]
    if sender in SUBJECTS:
        pairs += merging.pairs(Assessment, SUBJECTS[sender].value, "scope", "supplier_id")
    for gone, kept in pairs:
        name = registry.kind_of(type(kept)).name
        Study.objects.filter(source=f"{name}/{gone.pk}").update(source=f"{name}/{kept.pk}")


@receiver(merge_done, sender=Supplier)
def mark_undated_lives(merging: Merging, **kwargs: Any) -> None:
    parts = RecordedLife.objects.filter(supplier=merging.kept).values_list("part", flat=True)
    mark_stale(map(SubjectKind.PART.of, set(parts)))
