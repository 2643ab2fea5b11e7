"""What the coding page puts to a planner: a first list of components, a group of like texts, and the sure guesses."""

import hashlib
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from cmms.core.text import fold
from equipment.models import CodedBy, Component, Remedy
from equipment.models.failures import PATCHES
from reliability.coding.catalogue import BOTH, name_at, position_label, read_position
from reliability.coding.entries import FAILURE, REMEDIES, Entry, read_action
from reliability.coding.learning import NO_COMPONENT, Coder
from reliability.engine.text_actions import is_filler

TERMS, EXAMPLES = 60, 3
# A group shows every wording that it would code, so it is cut short. The rest come later, or are then sure.
MOST_LINES, MOST_RECORDS, CHOICES = 12, 300, 4


class Progress(NamedTuple):
    records: int
    by_people: int
    by_model: int
    uncoded: int
    # The share that is coded: of the cost, or of the records where none has a cost.
    share: float
    is_by_cost: bool


class ProposedComponent(NamedTuple):
    name: str
    records: int
    cost: float
    examples: list[str]


@dataclass(frozen=True)
class Batch:
    entries: list[Entry]

    @property
    def cost(self) -> float:
        return sum(entry.cost for entry in self.entries)


@dataclass(frozen=True)
class Line(Batch):
    """The records of a group that have one wording and one action."""

    action: str

    @property
    def text(self) -> str:
        return self.entries[0].text


class Choice(NamedTuple):
    # None for "no component".
    component: Component | None
    label: str


@dataclass(frozen=True)
class Group(Batch):
    lines: list[Line]
    position: str
    # The guess, then the runners-up.
    choices: list[Choice]
    is_sure: bool
    # A name for a new component.
    proposed_name: str
    # What to add to `skipped` to pass over this group.
    marks: list[int]

    @property
    def position_label(self) -> str:
        return position_label(self.position)


@dataclass(frozen=True)
class SureLine(Batch):
    """The records that the model is sure belong to one component at one position."""

    component: Component | None
    position: str
    # Whether the component has positions, and these texts name none.
    is_unplaced: bool
    examples: list[str]

    @property
    def label(self) -> str:
        return name_at(self.component, self.position) if self.component else _("No component")

    @property
    def key(self) -> str:
        """Changes with the records, so that only what a person was shown can be applied."""
        shown = self.component and self.component.pk, self.position, self.entries
        return hashlib.sha256(repr(shown).encode()).hexdigest()[:20]

    @cached_property
    def effects(self) -> dict[str, int]:
        counts = Counter(effect_of(entry) for entry in self.entries) if self.component else Counter[str]()
        return {name: counts[name] for name in ("failures", "unstated", "renewals", "patches")}

    @property
    def lives_ended(self) -> int:
        return self.effects["failures"] + self.effects["unstated"] + self.effects["renewals"]


def effect_of(entry: Entry) -> str:
    """What the record does to its component's life, once it is coded with the action that its text names."""
    action = read_action(entry.text)
    if entry.kind != FAILURE:
        return "renewals" if entry.may_renew and action == "replaced" else ""
    if not (remedy := entry.remedy or REMEDIES.get(action)):
        return "unstated"
    return "" if remedy == Remedy.INSPECTION else "patches" if remedy in PATCHES else "failures"


def progress(coder: Coder) -> Progress:
    is_by_cost, uncoded = bool(coder.costs.any()), int(coder.is_uncoded.sum())
    weights = coder.costs if is_by_cost else np.ones(len(coder.entries))
    share = float(weights[~coder.is_uncoded].sum() / weights.sum()) if len(weights) else 0.0
    by_model = sum(entry.coded_by == CodedBy.MODEL for entry in coder.entries)
    return Progress(len(weights), len(weights) - uncoded - by_model, by_model, uncoded, share, is_by_cost)


def first_list(coder: Coder) -> list[ProposedComponent]:
    """The weightiest terms of the uncoded texts that no component is called yet."""
    if not coder.is_open.any():
        return []
    known = {fold(name) for c in coder.catalogue.by_id.values() for name in (c.code, c.name, *c.terms.splitlines())}
    counts = np.bincount(coder.text_of, coder.is_uncoded)
    costs = np.bincount(coder.text_of, coder.costs * coder.is_uncoded)
    found = []
    for term in coder.corpus.terms(coder.weights, TERMS):
        texts = term.texts[coder.is_open[term.texts]]
        if len(texts) and fold(term.name) not in known:
            examples = [coder.texts[text] for text in texts[np.argsort(-coder.weights[texts])[:EXAMPLES]]]
            name = str(capfirst(term.name))
            found.append(ProposedComponent(name, int(counts[texts].sum()), float(costs[texts].sum()), examples))
    return found


def next_group(coder: Coder, skipped: Collection[int] = ()) -> Group | None:
    is_open = coder.is_open
    if skipped:
        is_open = is_open & ~np.isin([_mark(text) for text in coder.texts], list(skipped))
    if not is_open.any():
        return None
    texts = coder.corpus.groups(coder.guesses, is_open, coder.weights, 1)[0]
    first = coder.texts[texts[0]]
    position, rank = read_position(first), {coder.texts[text]: place for place, text in enumerate(texts)}
    alike: dict[tuple[int, str], list[Entry]] = defaultdict(list)
    shown: list[Entry] = []
    for entry in sorted(coder.open_entries(texts), key=lambda entry: rank[entry.text]):
        line = int(coder.corpus.wording_of[coder.index[entry.text]]), read_action(entry.text)
        has_room = len(shown) < MOST_RECORDS and (line in alike or len(alike) < MOST_LINES)
        if has_room and read_position(entry.text) == position:
            alike[line].append(entry)
            shown.append(entry)
    words = coder.corpus.wordings[coder.corpus.wording_of[texts[0]]]
    return Group(
        shown,
        [Line(entries, action) for (_wording, action), entries in alike.items()],
        position,
        _choices(coder, [coder.index[entry.text] for entry in shown], first),
        coder.guess(first).is_sure,
        str(capfirst(" ".join([word for word in words if not is_filler(word)][:3]))),
        [_mark(text) for text in rank],
    )


def _mark(text: str) -> int:
    return zlib.crc32(text.encode())


def _choices(coder: Coder, texts: Sequence[int], first: str) -> list[Choice]:
    """The guess for the most typical text, then those for the others, then the runners-up."""
    guesses, catalogue = coder.guesses, coder.catalogue
    labels = [int(guesses.label[texts[0]])]
    for column in (guesses.label, guesses.runner_up):
        labels += [label for label, _count in Counter(column[list(texts)].tolist()).most_common()]
    choices = []
    for label in labels:
        if label == NO_COMPONENT:
            choices.append(Choice(None, _("No component")))
        elif label > 0:
            component = catalogue.on_side_of(catalogue.bases[label], first)[0]
            choices.append(Choice(component, name_at(component, catalogue.position_for(component, first))))
    return list(dict.fromkeys(choices))[:CHOICES]


def count_sure(coder: Coder) -> int:
    if not coder.is_open.any():
        return 0
    return int((coder.is_uncoded & (coder.is_open & coder.guesses.is_sure)[coder.text_of]).sum())


def sure_lines(coder: Coder) -> list[SureLine]:
    """The costliest first. A text that names both sides is left to a person."""
    if not coder.is_open.any():
        return []
    catalogue, found = coder.catalogue, defaultdict(list)
    for entry in coder.open_entries(np.flatnonzero(coder.is_open & coder.guesses.is_sure)):
        component, _confidence, is_sure = coder.guess(entry.text)
        names_both = component and catalogue.separates(component) and read_position(entry.text) == BOTH
        if is_sure and not names_both:
            found[component, catalogue.position_for(component, entry.text) if component else ""].append(entry)
    divided = catalogue.divided | {component.pk for component, position in found if component and position}
    lines = [
        SureLine(
            entries,
            component,
            position,
            bool(component and not position and component.pk in divided and catalogue.separates(component)),
            _examples(coder, entries),
        )
        for (component, position), entries in found.items()
    ]
    return sorted(lines, key=lambda line: (-line.cost, -len(line.entries)))


def _examples(coder: Coder, entries: list[Entry]) -> list[str]:
    """The costliest text, and then the least sure: if those are right, the others will be."""
    texts = sorted({e.text for e in entries}, key=lambda text: (coder.guesses.confidence[coder.index[text]], text))
    return list(dict.fromkeys([max(entries, key=lambda entry: entry.cost).text, *texts[:EXAMPLES]]))[:EXAMPLES]
