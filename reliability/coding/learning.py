"""Learns a type's components from what people coded, and guesses those of the other records."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from cmms.core.models import User
from equipment.models import CodedBy, Component
from reliability.coding import entries
from reliability.coding.catalogue import Catalogue
from reliability.engine import Corpus, Guesses
from reliability.engine.checks import BoolArray, FloatArray, IntArray

# The class of the texts that people said concern no component. Any other class is a component's id.
NO_COMPONENT = 0
CORPORA_KEPT = 6


class Guess(NamedTuple):
    # Without its position. None where the guess is "no component", or where there is no guess.
    component: Component | None = None
    confidence: float = 0.0
    is_sure: bool = False


@lru_cache(maxsize=CORPORA_KEPT)
def corpus_of(texts: tuple[str, ...]) -> Corpus:
    return Corpus(texts)


def majority_labels(size: int, votes: Iterable[tuple[int, int]]) -> IntArray:
    """For each of so many texts, the class that most `votes` of text and class give it, or -1."""
    labels = np.full(size, -1, np.int64)
    cast = np.array(list(votes), np.int64).reshape(-1, 2)
    width = int(cast[:, 1].max(initial=0)) + 1
    pairs, counts = np.unique(cast[:, 0] * width + cast[:, 1], return_counts=True)
    texts, classes = np.divmod(pairs[np.argsort(-counts, kind="stable")], width)
    voted, first = np.unique(texts, return_index=True)
    labels[voted] = classes[first]
    return labels


class Coder:
    """The records of a type that a user may see, and the guess for each of their texts."""

    def __init__(self, type_id: int, user: User) -> None:
        self.entries = entries.load(type_id, user)
        self.catalogue = Catalogue(type_id, self.entries)
        self.index: dict[str, int] = {}
        self.text_of = np.array([self.index.setdefault(e.text, len(self.index)) for e in self.entries], np.int64)
        self.texts = tuple(self.index)
        self.costs = np.array([entry.cost for entry in self.entries], float)
        self.is_uncoded = np.array([entry.is_open for entry in self.entries], bool)

    @cached_property
    def corpus(self) -> Corpus:
        return corpus_of(self.texts)

    @cached_property
    def guesses(self) -> Guesses:
        return self.corpus.learn(majority_labels(len(self.texts), self.votes()), self.catalogue.names())

    def votes(self) -> Iterable[tuple[int, int]]:
        """The text and the class of each record that a person coded."""
        for entry in self.entries:
            if entry.coded_by == CodedBy.PERSON:
                label = self.catalogue.base_of(entry.component_id) if entry.component_id else NO_COMPONENT
                if label is not None:
                    yield self.index[entry.text], label

    @cached_property
    def is_open(self) -> BoolArray:
        """For each text, whether it has words and uncoded records."""
        if not self.is_uncoded.any():
            return np.zeros(len(self.texts), bool)
        has_words = np.array([bool(words) for words in self.corpus.wordings])[self.corpus.wording_of]
        return has_words & (np.bincount(self.text_of, self.is_uncoded) > 0)

    @cached_property
    def weights(self) -> FloatArray:
        """For each text, the cost of its uncoded records. One without a cost counts as a cheap one."""
        known = self.costs[self.costs > 0]
        costs = np.where(self.costs > 0, self.costs, np.quantile(known, 0.25) if len(known) else 1)
        return np.bincount(self.text_of, costs * self.is_uncoded, len(self.texts)).astype(float)

    def open_entries(self, texts: IntArray) -> list[entries.Entry]:
        """The uncoded records that have these texts."""
        return [self.entries[row] for row in np.flatnonzero(self.is_uncoded & np.isin(self.text_of, texts))]

    def guess(self, text: str) -> Guess:
        if (place := self.index.get(text)) is None or (label := int(self.guesses.label[place])) < 0:
            return Guess()
        confidence, is_sure = float(self.guesses.confidence[place]), bool(self.guesses.is_sure[place])
        if label == NO_COMPONENT:
            return Guess(None, confidence, is_sure)
        component, agrees = self.catalogue.on_side_of(self.catalogue.bases[label], text)
        return Guess(component, confidence, is_sure and agrees)
