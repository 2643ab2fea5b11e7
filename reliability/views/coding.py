import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from cmms.core.access import PLANNERS
from cmms.core.errors import RuleBroken
from cmms.core.views.base import Page
from equipment.models import Component, EquipmentType
from reliability.coding import proposals, steps
from reliability.coding.entries import ACTIONS, FAILURE, ORDER, Key
from reliability.coding.learning import Coder

FEW_COMPONENTS, STEPS_SHOWN, MOST_SKIPPED = 3, 5, 20_000
ACTION_KEYS = {"replaced": "r", "repaired": "p", "adjusted": "a", "inspected": "i"}
RECORD = re.compile(rf"({FAILURE}|{ORDER})-([0-9]{{1,18}})")
NUMBER = re.compile("[0-9]{1,18}")


class CodingPage(Page):
    """Codes a type's failures and orders from their texts. Each answer brings the next screen, without a page load."""

    template_name = "reliability/coding/page.html"
    roles = PLANNERS

    @cached_property
    def equipment_type(self) -> EquipmentType:
        return self.visible_record(EquipmentType)

    def post(self, request: Any, pk: int) -> HttpResponse:
        posted, equipment_type = request.POST, self.equipment_type
        skipped = "" if "unskip" in posted else f"{posted.get('skipped', '')} {posted.get('skip', '')}"
        handlers: dict[str, Callable[[EquipmentType], str]] = {
            "undo": self.undo,
            "add": self.add_components,
            "apply": self.apply_sure,
            "apart": self.set_positions,
            "pool": self.set_positions,
            **dict.fromkeys(["component", "none", "other"], self.confirm),
        }
        handler = next((handler for button, handler in handlers.items() if button in posted), None)
        try:
            return self.show(skipped=skipped, note=handler(equipment_type) if handler else "", is_answered=True)
        except RuleBroken as error:
            return self.show(skipped=skipped, refusal=str(error))

    def confirm(self, equipment_type: EquipmentType) -> str:
        posted, actions = self.request.POST, dict[Key, str | None]()
        for line in posted.getlist("line"):
            action = posted.get(f"action-{line}", "")
            for kind, pk in RECORD.findall(posted.get(f"records-{line}", "")):
                actions[kind, int(pk)] = action if action in ACTIONS else ""
        name = None if "none" in posted else posted.get("component") or posted.get("name", "")
        steps.confirm(equipment_type, actions, name, by=self.request.user)
        return ""

    def add_components(self, equipment_type: EquipmentType) -> str:
        posted = self.request.POST
        named = [(posted.get(f"name-{term}", ""), term) for term in posted.getlist("term")]
        steps.add_components(equipment_type, named, by=self.request.user)
        return ""

    def apply_sure(self, equipment_type: EquipmentType) -> str:
        posted = self.request.POST
        unstated = "repaired" if "unstated" in posted else ""
        step = steps.apply_sure(equipment_type, posted.getlist("key"), unstated=unstated, by=self.request.user)
        return _("Records coded by the model: %d.") % step.records

    def set_positions(self, equipment_type: EquipmentType) -> str:
        posted = self.request.POST
        component = get_object_or_404(Component, pk=_number(posted.get("apart") or posted.get("pool", "")))
        step = steps.set_positions(equipment_type, component, apart="apart" in posted, by=self.request.user)
        return _("Records moved: %d.") % step.records

    def undo(self, equipment_type: EquipmentType) -> str:
        restored, kept = steps.undo(equipment_type, _number(self.request.POST["undo"]), by=self.request.user)
        note = _("Undone. Records restored: %d.") % restored
        return f"{note} {_('Changed since, and left as they are: %d.') % kept}" if kept else note

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user, equipment_type = self.request.user, self.equipment_type
        coder = Coder(equipment_type.pk, user)
        progress, catalogue = proposals.progress(coder), coder.catalogue
        skipped = [int(mark) for mark in NUMBER.findall(context.get("skipped", ""))[-MOST_SKIPPED:]]
        screen = self.request.GET.get("show", "")
        if context.get("is_answered") and {"add", "apply"} & self.request.POST.keys():
            screen = "groups"
        if screen not in ("groups", "components", "sure"):
            is_beginning = len(catalogue.bases) < FEW_COMPONENTS and not progress.by_people and progress.uncoded
            screen = "components" if is_beginning else "groups"
        if screen == "groups":
            context["group"] = proposals.next_group(coder, skipped)
        elif screen == "sure":
            context["lines"] = proposals.sure_lines(coder)
        else:
            context["terms"] = self.terms(coder, is_refused="refusal" in context and "add" in self.request.POST)
            context["settings"] = [
                (c, catalogue.separates(c)) for c in catalogue.bases.values() if catalogue.may_separate(c)
            ]
        return context | {
            "type": equipment_type,
            "screen": screen,
            "progress": progress,
            "components": catalogue.bases.values(),
            "sure": proposals.count_sure(coder),
            "skipped": " ".join(map(str, skipped)),
            "actions": [(value, label, ACTION_KEYS[value]) for value, label in ACTIONS.items()],
            "steps": steps.steps_of(equipment_type, user).defer("edits")[:STEPS_SHOWN],
            "advice_url": reverse("health", args=[equipment_type.pk]),
        }

    def terms(self, coder: Coder, *, is_refused: bool) -> list[tuple[proposals.ProposedComponent, str, bool]]:
        """Each proposed component with its name and its tick. A refused form keeps both."""
        posted, terms = self.request.POST, proposals.first_list(coder)
        if is_refused:
            return [(t, posted.get(f"name-{t.name}", t.name), t.name in posted.getlist("term")) for t in terms]
        return [(term, term.name, len(coder.catalogue.bases) < FEW_COMPONENTS) for term in terms]


def _number(text: str) -> int:
    return int(text) if NUMBER.fullmatch(text) else 0
