"""What planners state about a population: the law that advice uses, the costs, and lives to leave out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from equipment.models import Failure
from inventory.models import Installation
from reliability import engine
from reliability.assessments.lives import life_data
from reliability.assessments.storage import stored_lives
from reliability.keys import PopulationKey, SubjectKind
from reliability.models import Advice, Assessment, Assumptions, StockRecommendation
from reliability.reports.refusals import worded
from reliability.signals import subjects_changed


class AssumptionsService(RecordService[Assumptions]):
    def complete(self, change: Change[Assumptions]) -> None:
        stated = change.record
        named = {
            SubjectKind.EQUIPMENT: stated.equipment_id,
            SubjectKind.TYPE: stated.equipment_type_id,
            SubjectKind.PART: stated.part_id,
        }
        subjects = [subject.of(pk) for subject, pk in named.items() if pk]
        if len(subjects) != 1 or (stated.component_id and not stated.equipment_type_id):
            message = _("Name one machine, one part, or one type with or without a component.")
            raise RuleBroken(message, field="equipment_type")
        stated.population = subjects[0].population(component_id=stated.component_id)

    def check(self, change: Change[Assumptions]) -> None:
        if change.record.family and change.record.shape:
            raise RuleBroken(_("A shape belongs to the Weibull. Leave the life law empty."), field="shape")
        if change.record.mean_life is not None and not change.record.part_id:
            raise RuleBroken(_("A mean life can be assumed only for a part."), field="mean_life")
        required = change.record.required_reliability
        if required is not None and not 0 < required < 1:
            raise RuleBroken(_("It must lie between 0 and 1, such as 0.99."), field="required_reliability")

    def check_together(self, changes: Sequence[Change[Assumptions]]) -> Iterator[Problem]:
        taken = set(Assumptions.objects.exclude(pk__in=values_of(changes, "pk")).values_list("population", flat=True))
        for stated in (change.record for change in changes):
            if stated.population in taken:
                yield Problem(
                    stated, RuleBroken(_("This has assumptions already. Change those."), field="equipment_type")
                )
            taken.add(stated.population)

    def announce(self, changes: Sequence[Change[Assumptions]]) -> None:
        subjects = {PopulationKey(key).subject for key in values_of(changes, "population")}
        subjects_changed.send(Assumptions, subjects=subjects)


assumptions = AssumptionsService()


def assumptions_of(assessment: Assessment) -> Assumptions:
    """The stored assumptions of the assessment's population, or an unsaved draft."""
    with suppress(Assumptions.DoesNotExist):
        return Assumptions.objects.get(population=assessment.population)
    if assessment.supplier_id:
        raise Conflict(_("Advice uses the lives of all suppliers together. State this on the part's own assessment."))
    if assessment.equipment_id:
        return Assumptions(equipment=assessment.equipment)
    return Assumptions(equipment_type=assessment.equipment_type, component=assessment.component, part=assessment.part)


def pin(assessment: Assessment, *, family: str, reason: str, by: User | None) -> None:
    """Choose the family of the life law that advice uses."""
    stated = assumptions_of(assessment)
    if family != "weibull":
        try:
            engine.fit_life(life_data(stored_lives(assessment)), family)
        except engine.NoFit as error:
            raise Conflict(worded(error), field="family") from error
    stated.family, stated.reason = "" if family == "weibull" else family, reason or stated.reason
    stated.shape = None
    assumptions.save(stated, by=by)


def state_costs(advice: Advice, *, preventive_cost: Decimal, corrective_cost: Decimal, by: User | None) -> None:
    """State the costs of a planned replacement and of a failure. The advice is then worked out again."""
    assessment = Assessment.objects.filter(population=advice.population).defer("lives").first()
    if not (assessment and takes_costs(advice)):
        raise Conflict(_("This advice does not rest on these costs."))
    stated = assumptions_of(assessment)
    stated.preventive_cost, stated.corrective_cost = preventive_cost, corrective_cost
    assumptions.save(stated, by=by)


def takes_costs(advice: Advice) -> bool:
    return "costs" in advice.basis


def assume_life(
    level: StockRecommendation, *, mean_life: Decimal, shape: Decimal | None = None, reason: str = "", by: User | None
) -> None:
    """State the mean life of a part that has no demand yet. Its stock level is then worked out from that."""
    if not takes_a_life(level):
        raise Conflict(_("A life is assumed only for a part that is on running machines and has no demand yet."))
    stated = Assumptions.objects.filter(part=level.part).first() or Assumptions(part=level.part)
    stated.mean_life, stated.reason = mean_life, reason or stated.reason
    if shape:
        stated.family, stated.shape = "", shape
    assumptions.save(stated, by=by)


def takes_a_life(level: StockRecommendation) -> bool:
    return level.is_assumed or "assumed-life" in level.missing


def exclude(record: Failure | Installation, *, reason: str, by: User | None) -> None:
    """Leave the life that this record ends out of every fit. It still counts towards the MTBF."""
    record.exclusion_reason = reason
    registry.kind_of(type(record)).service.save(record, by=by, reason=_("Excluded from the fit: %s") % reason)


def include(record: Failure | Installation, *, by: User | None) -> None:
    """Put an excluded life back into the fits."""
    record.exclusion_reason = ""
    registry.kind_of(type(record)).service.save(record, by=by, reason=_("Included in the fit again"))
