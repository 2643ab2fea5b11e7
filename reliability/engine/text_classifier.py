"""Learns components from a few labelled texts: ridge regression on TF-IDF of character n-grams. docs/coding.md."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .checks import BoolArray, FloatArray, IntArray
from .text_actions import is_filler
from .text_terms import Term, covering_terms, stem
from .texts import position_of, words_of

PENALTY = 0.6
# What an action, a symptom or a word of grammar counts for, beside a word that may name a component.
FILLER_WEIGHT = 0.45
# More labelled wordings than this are thinned, evenly over the classes.
MOST_LEARNED = 1500
# A guess is sure once its score leads the next by so much.
SURE_LEAD = 0.37
# Texts are alike from this cosine of their words on.
ALIKE, CANDIDATES = 0.72, 240


@dataclass(frozen=True, eq=False)
class Guesses:
    """For each text. A label is -1 where nothing can be said."""

    label: IntArray
    runner_up: IntArray
    confidence: FloatArray
    is_sure: BoolArray
    corpus: "Corpus"
    classes: IntArray
    # By feature and class.
    weights: Any

    def guess(self, text: str) -> tuple[int, float, bool]:
        """The label, the confidence and whether it is sure, for a text that need not be in the corpus."""
        label, _runner_up, lead = _ranked(self.corpus.features_of([words_of(text)]) @ self.weights, self.classes)
        return int(label[0]), float(_confidence(lead)[0]), bool(lead[0] >= SURE_LEAD)


class Corpus:
    """The features of some texts. Those that differ only in case, numbers, punctuation or position share a wording."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = texts
        wordings: dict[tuple[str, ...], int] = {}
        self.wording_of = np.array([wordings.setdefault(tuple(words_of(t)), len(wordings)) for t in texts], np.int64)
        self.wordings = list(wordings)
        self._columns: dict[str, int] = {}
        counts = self._counts(self.wordings, may_grow=True)
        self._rarity = _rarity(counts)
        self.features = _unit_rows(counts, self._rarity)

    def features_of(self, wordings: Sequence[Sequence[str]]) -> Any:
        return _unit_rows(self._counts(wordings, may_grow=False), self._rarity)

    def _counts(self, wordings: Sequence[Sequence[str]], *, may_grow: bool) -> Any:
        """The n-grams are listed once for each word, and a product gives those of each wording."""
        words: dict[str, int] = {}
        rows = [[words.setdefault(word, len(words)) for word in wording] for wording in wordings]
        columns = self._columns
        grams = [
            [columns.setdefault(gram, len(columns)) for gram in _grams(word) if may_grow or gram in columns]
            for word in words
        ]
        held = _indicators(rows, len(words))
        held.data *= np.array([FILLER_WEIGHT**2 if is_filler(word) else 1 for word in words], np.float32)[held.indices]
        return (held @ _indicators(grams, len(columns))).sqrt()

    def learn(self, labels: IntArray, names: Mapping[int, str] | None = None) -> Guesses:
        """`labels` has a class for each text, or -1. A class's name, if given, counts as one more text of it."""
        from scipy import linalg, sparse

        named, known = names or {}, np.flatnonzero(labels >= 0)
        classes = np.union1d(labels[known], np.array(list(named), np.int64))
        wordings, row = np.unique(self.wording_of[known], return_inverse=True)
        votes = sparse.csr_array(
            (np.ones(len(known), np.float32), (row, np.searchsorted(classes, labels[known]))),
            shape=(len(wordings), len(classes)),
        )
        shares = votes.toarray() / np.maximum(votes.sum(axis=1), 1)[:, None]
        kept = _thinned(shares)
        examples = sparse.vstack(
            [self.features[wordings[kept]], self.features_of([words_of(n) for n in named.values()])]
        )
        targets = np.vstack([shares[kept], np.array(list(named))[:, None] == classes])
        gram = (examples @ examples.T).toarray() + PENALTY * np.eye(len(targets), dtype=np.float32)
        weights = examples.T @ (linalg.solve(gram, targets, assume_a="pos") if len(targets) else targets)
        weights = weights.astype(np.float32)
        scores = self.features @ weights
        # What people said of the very same wording goes before any guess.
        has_words = np.diff(self.features.indptr)[wordings] > 0
        scores[wordings[has_words]] = shares[has_words]
        label, runner_up, lead = _ranked(scores, classes)
        label, runner_up, lead = label[self.wording_of], runner_up[self.wording_of], lead[self.wording_of]
        return Guesses(label, runner_up, _confidence(lead), lead >= SURE_LEAD, self, classes, weights)

    def terms(self, weights: FloatArray, most: int) -> list[Term]:
        """A first list of components. `weights` are costs, and count by their root: no one job decides."""
        roots: Any = np.bincount(self.wording_of, np.sqrt(np.maximum(weights, 0)) + 1e-9, len(self.wordings))
        found = ((name, np.isin(self.wording_of, rows)) for name, rows in covering_terms(self.wordings, roots, most))
        terms = (Term(name, np.flatnonzero(holds), float(weights[holds].sum())) for name, holds in found)
        return sorted(terms, key=lambda term: -term.weight)

    def groups(self, guesses: Guesses, is_open: BoolArray, weights: FloatArray, most: int) -> list[IntArray]:
        """Groups of like open texts, each with its most typical first. Those whose answer is worth most come first.

        That is the root of their cost, times the doubt about them. A group has one position and one sure guess at most.
        """
        worth = is_open * (np.sqrt(np.maximum(weights, 0)) + 1e-9) * (1.05 - guesses.confidence)
        seeds = self._seeds(worth)
        likeness = (self._meanings[self.wording_of[seeds]] @ self._meanings_by_word).tocsr()
        likeness.data[likeness.data < ALIKE] = 0
        likeness.eliminate_zeros()
        candidates = []
        for place, seed in enumerate(seeds):
            span = slice(*likeness.indptr[place : place + 2])
            near = dict(zip(likeness.indices[span].tolist(), likeness.data[span].tolist(), strict=True))
            near[int(self.wording_of[seed])] = 2
            alike = np.concatenate([self._texts_of[wording] for wording in sorted(near, key=lambda w: -near[w])])
            alike = np.append(seed, alike[is_open[alike] & (alike != seed)])
            alike = alike[~guesses.is_sure[alike] | (guesses.label[alike] == guesses.label[seed])]
            candidates.append((worth[alike].sum(), alike[self._positions[alike] == self._positions[seed]]))
        is_free, found = is_open.copy(), list[IntArray]()
        for _worth, members in sorted(candidates, key=lambda candidate: -candidate[0]):
            if len(found) < most and is_free[members[0]]:
                found.append(members[is_free[members]])
                is_free[members] = False
        return found

    def _seeds(self, worth: FloatArray) -> IntArray:
        """Texts spread evenly by worth, and so mostly typical ones, with the worthiest."""
        if not worth.any():
            return np.empty(0, np.int64)
        total = np.cumsum(worth)
        spread = np.searchsorted(total, (np.arange(CANDIDATES) + 0.5) / CANDIDATES * total[-1])
        seeds = np.union1d(spread, np.argsort(-worth)[: CANDIDATES // 4])
        return seeds[worth[seeds] > 0]

    @cached_property
    def _meanings(self) -> Any:
        """For each wording, its words that may name a component."""
        stems: dict[str, int] = {}
        rows = [{stems.setdefault(stem(w), len(stems)) for w in words if not is_filler(w)} for words in self.wordings]
        held = _indicators([sorted(row) for row in rows], len(stems))
        return _unit_rows(held, _rarity(held))

    @cached_property
    def _meanings_by_word(self) -> Any:
        return self._meanings.T.tocsr()

    @cached_property
    def _texts_of(self) -> list[IntArray]:
        return np.split(np.argsort(self.wording_of, kind="stable"), np.cumsum(np.bincount(self.wording_of))[:-1])

    @cached_property
    def _positions(self) -> IntArray:
        return np.unique([position_of(text) for text in self.texts], return_inverse=True)[1]


def _grams(word: str) -> Iterator[str]:
    """Scripts without spaces have words of one or two characters."""
    padded, sizes = f" {word} ", (1, 2, 3) if word[0] >= "\u2e80" else (3, 4, 5)
    yield padded
    yield from (padded[start : start + size] for size in sizes for start in range(len(padded) - size + 1))


def _indicators(rows: Sequence[Sequence[int]], width: int) -> Any:
    from scipy import sparse

    starts = np.cumsum([0, *map(len, rows)])
    columns = np.fromiter((column for row in rows for column in row), np.int32, starts[-1])
    return sparse.csr_array((np.ones(len(columns), np.float32), columns, starts), shape=(len(rows), width))


def _rarity(counts: Any) -> Any:
    holders = np.bincount(counts.indices, minlength=counts.shape[1])
    return (1 + np.log((1 + counts.shape[0]) / (1 + holders))).astype(np.float32)


def _unit_rows(counts: Any, rarity: Any) -> Any:
    weighted = counts.copy()
    weighted.data *= rarity[weighted.indices]
    weighted.data /= np.repeat(np.sqrt(weighted.power(2).sum(axis=1)), np.diff(weighted.indptr))
    return weighted


def _thinned(shares: Any) -> IntArray:
    """Up to MOST_LEARNED rows, taken from each class in turn."""
    if len(shares) <= MOST_LEARNED:
        return np.arange(len(shares))
    shuffled = np.random.default_rng(0).permutation(len(shares))
    by_class = shuffled[np.argsort(shares.argmax(axis=1)[shuffled], kind="stable")]
    label = shares.argmax(axis=1)[by_class]
    turn = np.arange(len(label)) - np.searchsorted(label, label)
    # A large class keeps more rows than a small one, by the root of its size.
    return by_class[np.argsort(turn / np.sqrt(np.bincount(label)[label]), kind="stable")[:MOST_LEARNED]]


def _ranked(scores: Any, classes: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
    """The best class, the next, and the lead of the one over the other. A class needs a score above zero."""
    scores, rows = np.pad(scores, ((0, 0), (1, 0)), constant_values=1e-3), np.arange(len(scores))
    best = scores.argmax(axis=1)
    top = scores[rows, best]
    scores[rows, best] = np.where(best > 0, -np.inf, top)
    second, labels = scores.argmax(axis=1), np.append(-1, classes)
    return labels[best], labels[second], (top - scores[rows, second]).astype(np.float64)


def _confidence(lead: FloatArray) -> FloatArray:
    """Roughly the share of such guesses that are right."""
    return np.where(lead > 0, 0.98 - 0.73 * np.exp(-4 * lead), 0.0)
