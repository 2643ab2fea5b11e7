"""A type's components, each with its positions, and which of them a text belongs to."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from django.utils.translation import pgettext_lazy

from equipment.models import CodedBy, Component
from reliability.coding.entries import Entry
from reliability.engine import position_of
from reliability.engine.texts import words_of

SIDES = ("left", "right")
BOTH = "both"
POSITION_WORDS = {
    "left": pgettext_lazy("position", "left"),
    "right": pgettext_lazy("position", "right"),
    "front": pgettext_lazy("position", "front"),
    "rear": pgettext_lazy("position", "rear"),
    BOTH: pgettext_lazy("position", "both sides"),
}
# People pool a component's positions if they filed so many texts that name one under the component itself.
POOLING_RECORDS = 3


@lru_cache(maxsize=2**16)
def read_position(text: str) -> str:
    """The position that a text names, or BOTH. A text names both sides if adding either still leaves it without one."""
    position = position_of(text)
    if any(side in position for side in SIDES):
        return position
    return position if any(side in position_of(f"{side}: {text}") for side in SIDES) else BOTH


def position_label(position: str) -> str:
    return " ".join(str(POSITION_WORDS.get(word, word)) for word in position.split())


def name_at(component: Component, position: str) -> str:
    return f"{component.name}, {position_label(position)}" if position else component.name


class Catalogue:
    def __init__(self, type_id: int, entries: Iterable[Entry] = ()) -> None:
        self.by_id: dict[int, Component] = {c.pk: c for c in Component.objects.filter(equipment_types=type_id)}
        self.placed = {(c.base_id, c.position): c for c in self.by_id.values() if c.base_id in self.by_id}
        self.bases = {pk: c for pk, c in self.by_id.items() if c.base_id not in self.by_id}
        self.divided = {base_id for base_id, _position in self.placed}
        self.note_pooling(entries)
        # Components such as "LH pump", which people named for their position.
        self._sided = {(*words_of(c.name), at): c for c in self.bases.values() if (at := position_of(c.name))}

    def note_pooling(self, entries: Iterable[Entry]) -> None:
        """Learn from coded records which components people have been using without their positions."""
        undecided = {pk for pk, c in self.bases.items() if c.separates_positions is None} - self.divided
        filed = (e for e in entries if e.component_id in undecided and e.coded_by == CodedBy.PERSON)
        counts = Counter(entry.component_id for entry in filed if read_position(entry.text) not in ("", BOTH))
        self._pooled = {pk for pk, count in counts.items() if count >= POOLING_RECORDS}

    def base_of(self, component_id: int) -> int | None:
        """The id of the component without its position. None if the type does not list it."""
        if component_id not in self.by_id:
            return None
        return component_id if component_id in self.bases else self.by_id[component_id].base_id

    def may_separate(self, component: Component) -> bool:
        return component.base_id is None and not position_of(component.name)

    def separates(self, component: Component) -> bool:
        is_wanted = component.separates_positions is not False and component.pk not in self._pooled
        return is_wanted and self.may_separate(component)

    def position_for(self, component: Component, text: str) -> str:
        """The position under which a text is filed. Empty for the component itself."""
        position = read_position(text) if self.separates(component) else ""
        return "" if position == BOTH else position

    def existing_for(self, component: Component, text: str) -> Component:
        """The component at the text's position, if there is one already."""
        return self.placed.get((component.pk, self.position_for(component, text)), component)

    def on_side_of(self, component: Component, text: str) -> tuple[Component, bool]:
        """Correct a guess such as "LH pump" by the text's position, and say whether the two then agree."""
        if not position_of(component.name):
            return component, True
        twin = self._sided.get((*words_of(component.name), position_of(text)))
        return twin or component, twin is not None

    def names(self) -> dict[int, str]:
        return {pk: f"{component.name} {component.terms}" for pk, component in self.bases.items()}
