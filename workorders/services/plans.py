from collections.abc import Collection, Iterator, Sequence
from itertools import count

from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import Problem, RuleBroken
from cmms.core.models import CodedRecord, User
from cmms.core.months import months_in_words
from cmms.core.services import Change, RecordService
from equipment.models import EquipmentType, Meter
from workorders.leavers.rules import refuse_leavers
from workorders.models.plans import Counter, Occurrence, Plan, Timing
from workorders.recurrence import NEVER, Dates, parse_ages
from workorders.repair_cycle import tidy_cycle
from workorders.scheduling.due_orders import raise_after_commit, withdraw_untouched
from workorders.scheduling.nests import Nests
from workorders.services.inclusions import unsound_inclusions
from workorders.signals import plans_changed

# What decides whether a larger service gets a plan's work.
WHERE_AND_WHEN = ("is_active", "equipment_id", "equipment_type_id", "location_id", "months")


class PlanService(RecordService[Plan]):
    def complete(self, change: Change[Plan]) -> None:
        plan = change.record
        plan.ages, plan.repair_cycle = plan.ages.strip(), tidy_cycle(plan.repair_cycle)
        if isinstance(plan.months, list) and all(isinstance(month, int) for month in plan.months):
            plan.months = sorted(set(plan.months))
        if plan.equipment_id:
            plan.location = None
        if plan.every is None:
            plan.unit = ""
        if plan.every_use is None and not plan.ages:
            plan.counter = ""
        elif not plan.counter:
            plan.counter = Counter.METER
        if plan.ages or (plan.part_id and change.touches("part_id")):
            plan.timing = Timing.RENEWAL
        elif plan.every and plan.every_use and plan.timing == Timing.FIXED:
            # Two fixed series would each call for the work, however lately the other had.
            plan.timing = Timing.FLOATING

    def check(self, change: Change[Plan]) -> None:
        plan = change.record
        if bool(plan.equipment_id) == bool(plan.equipment_type_id):
            raise RuleBroken(_("Choose either one machine or a whole type."), field="equipment")
        for version in filter(None, (plan, change.before)):
            check_reach(version, change.by)
        if not (plan.every or plan.counter):
            raise RuleBroken(_("Say how often: by the calendar, by use, or both."), field="every")
        if plan.every and not plan.unit:
            raise RuleBroken(_("Choose days, weeks, months or years."), field="unit")
        if plan.ages and plan.every_use:
            raise RuleBroken(_("Give either one interval of use or a list of ages."), field="ages")
        if plan.ages:
            parse_ages(plan.ages)
        if plan.part_id and plan.timing != Timing.RENEWAL:
            raise RuleBroken(_("A part matters only to a plan that counts from the last renewal."), field="part")
        refuse_leavers(change.added.get("assignees", ()), "assignees")
        if plan.meter:
            _check_meter(plan, plan.meter)
        _check_season(plan)

    def check_together(self, changes: Sequence[Change[Plan]]) -> Iterator[Problem]:
        yield from _missing_clocks(changes)
        yield from _unlisted_components(changes)
        yield from unsound_inclusions(changes)

    def check_delete(self, record: Plan, by: User | None) -> None:
        check_reach(record, by)

    def check_detach(self, record: Plan, by: User | None) -> None:
        check_reach(record, by)

    def prepare(self, changes: Sequence[Change[Plan]]) -> None:
        edits = [change for change in changes if change.before]
        _withdraw_untouched([change.record for change in edits if _changes_the_job(change)])
        _withdraw_including([c.record for c in edits if _changes_the_job(c) or c.touches(*WHERE_AND_WHEN)])
        for name in ("due_use", "early_for"):
            for batch in in_batches(change.record for change in edits if name in forgotten_by(change)):
                Occurrence.objects.filter(plan__in=batch).update(**{name: None})

    def announce(self, changes: Sequence[Change[Plan]]) -> None:
        plans_changed.send(Plan, changes=changes)
        saved = [change.record for change in changes]
        if changes[0].is_deletion:
            _withdraw_untouched(saved)
            _withdraw_including(saved)
            return
        for ids in in_batches(plan.pk for plan in saved):
            raise_after_commit(ids)


def forgotten_by(change: Change[Plan]) -> Iterator[str]:
    """The fields of the plan's occurrences that belong to another series after this change."""
    if change.touches("counter", "meter_id", "starts_on", "every_use", "ages"):
        yield "due_use"
    if change.record.timing == Timing.FIXED and change.touches("every", "unit"):
        yield "early_for"


def _check_season(plan: Plan) -> None:
    if not (plan.season and plan.every and plan.timing == Timing.FIXED):
        return
    if plan.season.first_of(Dates(plan.starts_on, plan.every, plan.unit), plan.starts_on) == NEVER:
        message = _("No date of this plan falls in its season (%s). Change the start, the interval or the months.")
        raise RuleBroken(message % months_in_words(plan.months), field="months")


def _check_meter(plan: Plan, meter: Meter) -> None:
    if not plan.counter:
        raise RuleBroken(_("Say after how much use of this meter the work is due."), field="every_use")
    if plan.counter != Counter.METER:
        raise RuleBroken(_("Operating hours need no meter. Leave it empty."), field="meter")
    if plan.equipment_type_id:
        raise RuleBroken(_("A plan for a type follows each machine's clock meter. Leave it empty."), field="meter")
    if meter.equipment_id != plan.equipment_id:
        raise RuleBroken(_("This meter belongs to another machine."), field="meter")


def check_reach(plan: Plan, by: User | None) -> None:
    """Refuse a user whose locations do not hold all that a type's plan covers."""
    if not plan.equipment_type_id or not by or by.location_ids is None or plan.location_id in by.location_ids:
        return
    if plan.location_id:
        raise RuleBroken(_("This plan reaches beyond your locations, so you may not change it."), field="location")
    message = _("A plan for a whole type reaches every location, so only a user without limits may change it.")
    raise RuleBroken(message, field="equipment_type")


def _changes_the_job(change: Change[Plan]) -> bool:
    plan, before = change.record, change.before
    is_relinked = any(set(linked) != set(getattr(plan, name).all()) for name, linked in plan.pending_links.items())
    is_edited = change.touches("component_id", "repair_cycle")
    return not before or is_relinked or is_edited or plan.order_fields() != before.order_fields()


def _withdraw_untouched(changed: Sequence[Plan]) -> None:
    for batch in in_batches(changed):
        withdraw_untouched(Occurrence.objects.filter(plan__in=batch, closed_at=None))


def _withdraw_including(changed: Sequence[Plan]) -> None:
    """Have the larger services raised anew, and the relatives looked at, which may be about to lose their link."""
    if not changed:
        return
    nests = Nests()
    nested = [plan.pk for plan in changed if plan.pk in nests]
    for ids in in_batches({larger for plan_id in nested for larger in nests.around(plan_id)}):
        withdraw_untouched(Occurrence.objects.filter(plan__in=ids, closed_at=None))
    for ids in in_batches(nests.with_relatives(nested)):
        raise_after_commit(ids)


def _missing_clocks(changes: Sequence[Change[Plan]]) -> Iterator[Problem]:
    edited = (change.record for change in changes if change.touches("counter", "meter_id", "equipment_id"))
    needing = [plan for plan in edited if plan.counter == Counter.METER and plan.equipment_id and not plan.meter_id]
    clocks = Meter.objects.filter(is_clock=True).values_list("equipment", flat=True)
    having = {pk for ids in in_batches(p.equipment_id for p in needing) for pk in clocks.filter(equipment__in=ids)}
    for plan in needing:
        if plan.equipment_id not in having:
            message = _("This machine has no clock meter. Choose one of its meters, or count its operating hours.")
            yield Problem(plan, RuleBroken(message, field="meter"))


def _unlisted_components(changes: Sequence[Change[Plan]]) -> Iterator[Problem]:
    named = [(c.record, "renews", component) for c in changes for component in c.added.get("renews", ())]
    moved = (c.record for c in changes if c.touches("component_id", "equipment_id", "equipment_type_id"))
    named += [(plan, "component", plan.component) for plan in moved if plan.component]
    listed = set(EquipmentType.components.through.objects.values_list("equipmenttype", "component")) if named else ()
    for plan, field, component in named:
        if (plan.equipment_type_id or plan.equipment.equipment_type_id, component.pk) not in listed:
            message = _("This type of machine does not list the component %s.") % component
            yield Problem(plan, RuleBroken(message, field=field))


plans = PlanService()


def free_code(stem: str, reserved: Collection[str] = (), *, model: type[CodedRecord] = Plan) -> str:
    """An unused code: the stem, or the stem with a number. For plans and templates that are created automatically."""
    codes = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(code for code in codes if code not in reserved and not model.objects.with_code(code).exists())
