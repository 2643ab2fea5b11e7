"""The decisions that a planner takes on the coding page. Each is stored whole, as a step that can be undone."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Q
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.text import code_key
from equipment import services
from equipment.models import CodedBy, Component, EquipmentType, Failure
from reliability.coding import entries
from reliability.coding.catalogue import BOTH, SIDES, Catalogue, name_at, read_position
from reliability.coding.entries import FAILURE, REMEDIES, Entry, Key, read_action
from reliability.coding.learning import Coder
from reliability.coding.proposals import sure_lines
from reliability.coding.storing import Coding, Recoding, recode
from reliability.models import CodingStep
from workorders.models import WorkOrder

# Leaves room for a position in a code of 64 characters.
LONGEST_NAME, LONGEST_CODE = 44, 64


class Undone(NamedTuple):
    restored: int
    # The records that stay as they are, because they were changed afterwards.
    kept: int


class _StepBuilder:
    """Builds one coding step, creating and listing the components that it needs. Use it in a transaction."""

    def __init__(self, equipment_type: EquipmentType, by: User) -> None:
        self.type, self.by = _locked(equipment_type), by
        self.catalogue = Catalogue(self.type.pk)
        self.step = CodingStep(equipment_type=self.type, by=by)

    def component_named(self, name: str, **fields: Any) -> Component:
        """The component with this code or name, created and listed on the type if need be."""
        key, listed = code_key(name), self.catalogue.by_id.values()
        found = next((c for c in listed if c.key == key), None) or next(
            (c for c in listed if code_key(c.name) == key), None
        )
        return found or self._listed(Component.objects.with_code(name).first() or self._created(name, name, **fields))

    def component_at(self, base: Component, position: str) -> Component:
        if not position:
            return base
        if (base.pk, position) not in self.catalogue.placed:
            name = name_at(base, position)
            ending = name.removeprefix(base.name)
            code = base.code[: LONGEST_CODE - len(ending)] + ending
            found = base.positions.filter(position=position).first() or Component.objects.with_code(code).first()
            if found and found.base_id is None:
                self.change(found, base_id=base.pk, position=position)
            found = found or self._created(code, Truncator(name).chars(200), base=base, position=position)
            self.catalogue.placed[base.pk, position] = self._listed(found)
        return self.catalogue.placed[base.pk, position]

    def _created(self, code: str, name: str, **fields: Any) -> Component:
        component = services.components.save(Component(code=code, name=name, **fields), by=self.by)
        self.step.created.append(component.pk)
        return component

    def _listed(self, component: Component) -> Component:
        if component.pk not in self.catalogue.by_id:
            self.catalogue.by_id[component.pk] = component
            self.step.listed.append(component.pk)
        return component

    def change(self, component: Component, **values: Any) -> None:
        if differing := {name: value for name, value in values.items() if getattr(component, name) != value}:
            for name, value in differing.items():
                self.step.settings.append([component.pk, name, getattr(component, name), value])
                setattr(component, name, value)
            services.components.save(component, by=self.by)

    def places(self, base: Component | None, entry: Entry, *, renews: bool) -> tuple[int | None, list[int]]:
        """The id of the component to file a record under, and the ids of those that it renews."""
        if base is None:
            return None, []
        filed_under = self.component_at(base, self.catalogue.position_for(base, entry.text)).pk
        if renews and self.catalogue.separates(base) and read_position(entry.text) == BOTH:
            return filed_under, [self.component_at(base, side).pk for side in SIDES]
        return filed_under, [filed_under] if renews else []

    def code(self, decided: Sequence[tuple[Entry, Component | None, str]], coded_by: str, reason: str) -> None:
        """Give each record its component and action, unless someone has coded it meanwhile."""
        wanted = {
            entry.key: (*self.places(base, entry, renews=entry.may_renew and action == "replaced"), action)
            for entry, base, action in decided
        }

        def recoding(key: Key, now: Coding) -> Coding | None:
            component_id, renews, action = wanted[key]
            remedy = now.remedy or (str(REMEDIES.get(action, "")) if key[0] == FAILURE else "")
            is_open = now.component_id is None and not now.coded_by
            return Coding(component_id, coded_by, remedy, sorted({*now.renews, *renews})) if is_open else None

        self.recode(wanted, recoding, reason)
        if not self.step.records:
            raise Conflict(_("These records have been coded already."))

    def recode(self, keys: Collection[Key], recoding: Recoding, reason: str) -> None:
        self.step.edits = recode(self.type.pk, keys, recoding, by=self.by, reason=reason)
        self.step.records = len(self.step.edits)

    def finish(self, summary: str) -> CodingStep:
        if self.step.listed:
            services.list_components(self.type, [self.catalogue.by_id[pk] for pk in self.step.listed], by=self.by)
        self.step.summary = Truncator(summary).chars(300)
        self.step.save()
        return self.step


def _locked(equipment_type: EquipmentType) -> EquipmentType:
    """Steps on one type take turns, so that two cannot create the same component."""
    return EquipmentType.objects.select_for_update(no_key=True).get(pk=equipment_type.pk)


def _tidy(name: str) -> str:
    return name.replace("\0", " ").replace("\n", " ").strip()


def _checked_name(name: str, field: str) -> str:
    if not (name := _tidy(name)):
        raise RuleBroken(_("Give the component a name."), field=field)
    if len(name) > LONGEST_NAME and not Component.objects.filter(Q(key=code_key(name)) | Q(name=name)).exists():
        raise RuleBroken(_("A component's name has at most %d characters here.") % LONGEST_NAME, field=field)
    return name


@transaction.atomic
def add_components(equipment_type: EquipmentType, named: Sequence[tuple[str, str]], *, by: User) -> CodingStep:
    """List components on the type, from pairs of a name and a term of the texts. Terms of one name are merged."""
    if not named:
        raise RuleBroken(_("Tick at least one component."), field="components")
    work, terms = _StepBuilder(equipment_type, by), dict[Component, list[str]]()
    for name, term in named:
        component = work.component_named(_checked_name(name, "components"), separates_positions=True)
        known = terms.setdefault(component, component.terms.splitlines())
        if code_key(_tidy(term)) not in map(code_key, ["", component.name, *known]):
            known.append(_tidy(term))
    for component, known in terms.items():
        work.change(component, terms="\n".join(known))
    return work.finish(_("Components added: %d") % len(terms))


@transaction.atomic
def confirm(
    equipment_type: EquipmentType, actions: Mapping[Key, str | None], component: str | None, *, by: User
) -> CodingStep:
    """Code records as a person, with the component of that code or name, which may be new, or with none.

    `actions` holds what was done in each record. None takes it from the text, and "" leaves it unstated.
    """
    if not actions:
        raise RuleBroken(_("Leave at least one text in the group."), field="failures")
    work, chosen = _StepBuilder(equipment_type, by), entries.load_chosen(equipment_type.pk, by, actions)
    if missing := actions.keys() - {entry.key for entry in chosen}:
        kind, pk = min(missing)
        message = _("This type has no record %d to code. An order that repairs a failure is coded through it.")
        raise RuleBroken(message % pk, field="failures" if kind == FAILURE else "work_orders")
    base = None
    if component is not None:
        base = work.component_named(_checked_name(component, "component"), separates_positions=True)
        if base.separates_positions is None:
            work.catalogue.note_pooling(entries.load_coded_as(equipment_type.pk, by, base.pk))
    decided = [(e, base, read_action(e.text) if (action := actions[e.key]) is None else action) for e in chosen]
    work.code(decided, CodedBy.PERSON, _("Confirmed from its text"))
    used = {edit.after.component_id for edit in work.step.edits}
    names = [c.name for pk, c in work.catalogue.by_id.items() if pk in used] or [_("No component")]
    return work.finish(f"{Truncator(chosen[0].text).chars(60)} → {'; '.join(names)}")


def apply_sure(equipment_type: EquipmentType, keys: Collection[str], *, unstated: str = "", by: User) -> CodingStep:
    """Code as the model the sure lines that a person was shown, and left ticked.

    `unstated` is the action of a failure whose text names none.
    """
    if not keys:
        raise RuleBroken(_("Tick at least one component."), field="keys")
    coder = Coder(equipment_type.pk, by)
    lines = {line.key: line for line in sure_lines(coder)}
    if not lines.keys() >= set(keys):
        raise Conflict(_("The guesses have changed since they were shown. Look at them again."), field="keys")
    decided = [
        (
            entry,
            line.component,
            read_action(entry.text) or (unstated if line.component and entry.kind == FAILURE else ""),
        )
        for key, line in lines.items()
        if key in keys
        for entry in line.entries
    ]
    with transaction.atomic():
        work = _StepBuilder(equipment_type, by)
        work.catalogue.note_pooling(coder.entries)
        if not work.catalogue.by_id.keys() >= {base.pk for _entry, base, _action in decided if base}:
            raise Conflict(_("The guesses have changed since they were shown. Look at them again."), field="keys")
        work.code(decided, CodedBy.MODEL, _("Coded by the model from its text"))
        return work.finish(_("The model's sure guesses"))


@transaction.atomic
def set_positions(equipment_type: EquipmentType, component: Component, *, apart: bool, by: User) -> CodingStep:
    """Keep a component's positions apart or pool them, and file the type's records of it accordingly."""
    work = _StepBuilder(equipment_type, by)
    if not (base := work.catalogue.bases.get(component.pk)) or not work.catalogue.may_separate(base):
        raise RuleBroken(_("Choose a component of this type that is not itself a position."), field="component")
    work.change(base, separates_positions=apart)
    family = {base.pk, *(c.pk for (base_id, _position), c in work.catalogue.placed.items() if base_id == base.pk)}
    moving = {base.pk} if apart else family
    records = {e.key: e for pk in moving for e in entries.load_coded_as(equipment_type.pk, by, pk)}

    def recoding(key: Key, now: Coding) -> Coding | None:
        component_id, renews = work.places(base, records[key], renews=bool(moving & set(now.renews)))
        moved = now._replace(component_id=component_id, renews=sorted({*now.renews} - moving | {*renews}))
        return moved if now.component_id in moving else None

    summary = _("%s: positions apart") if apart else _("%s: positions pooled")
    work.recode(records, recoding, summary % base.name)
    return work.finish(summary % base.name)


def steps_of(equipment_type: EquipmentType, user: User) -> Any:
    """The user's own steps that can be undone, the latest first."""
    return CodingStep.objects.filter(equipment_type=equipment_type, by=user, is_undone=False)


@transaction.atomic
def undo(equipment_type: EquipmentType, step_id: int | None = None, *, by: User) -> Undone:
    """Take back one of the user's steps, by default the latest. Whatever was changed since then stays."""
    equipment_type, steps = _locked(equipment_type), steps_of(equipment_type, by)
    if not (step := (steps if step_id is None else steps.filter(pk=step_id)).first()):
        raise Conflict(_("You have no such step to undo."), field="step")
    edits = {(kind, pk): (Coding(*before), Coding(*after)) for kind, pk, before, after in step.edits}
    listed = {None, *equipment_type.components.values_list("pk", flat=True)}

    def recoding(key: Key, now: Coding) -> Coding | None:
        before, after = edits[key]
        return before if now == after and listed >= {before.component_id, *before.renews} else None

    restored = len(recode(equipment_type.pk, edits, recoding, by=by, reason=_("Coding undone")))
    for pk, name, before, after in reversed(step.settings):
        if component := Component.objects.filter(pk=pk, **{name: after}).first():
            setattr(component, name, before)
            services.components.save(component, by=by)
    _withdraw_unused(equipment_type, step, by)
    step.is_undone = True
    step.save()
    return Undone(restored, len(edits) - restored)


def _withdraw_unused(equipment_type: EquipmentType, step: CodingStep, by: User) -> None:
    """Unlist the components that the step listed, and delete those that it created, unless they are now in use."""
    failures = Failure.objects.filter(equipment__equipment_type=equipment_type)
    orders = WorkOrder.objects.filter(equipment__equipment_type=equipment_type)
    unused = set(step.listed)
    for records, field in ((failures, "component"), (orders, "component"), (orders, "renews")):
        unused -= set(records.filter(**{f"{field}__in": step.listed}).order_by().values_list(field, flat=True))
    edited_by_others = Component.history.filter(id__in=step.created).exclude(history_user=by)
    unused -= set(edited_by_others.values_list("id", flat=True))
    unused -= set(equipment_type.components.exclude(pk__in=unused).values_list("base", flat=True))
    if not unused:
        return
    equipment_type.pending_links["components"] = list(equipment_type.components.exclude(pk__in=unused))
    services.equipment_types.save(equipment_type, by=by)
    created = Component.objects.filter(pk__in=unused & set(step.created), equipment_types=None, renewing_orders=None)
    for component in created.order_by("-pk"):
        with suppress(Conflict):  # Something else refers to it, such as a plan.
            services.components.delete(component, by=by)
