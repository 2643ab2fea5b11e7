"""A first list of components: the words and pairs of words that cover most of the cost."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .checks import FloatArray, IntArray
from .text_actions import is_filler

FEWEST_WORDINGS = 2
# A pair of words names the thing if it has this share of one of its words' weight.
USUAL_PAIR = 0.45


class Term(NamedTuple):
    name: str
    # The texts that it covers and no weightier term does, and their weight.
    texts: IntArray
    weight: float


def stem(word: str) -> str:
    """Joins most plurals with their singulars."""
    if len(word) > 4 and word.endswith(("ies", "xes", "ches", "shes")):
        return word[:-3] + "y" if word.endswith("ies") else word[:-2]
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith("ss") else word


def covering_terms(wordings: Sequence[Sequence[str]], weights: FloatArray, most: int) -> list[tuple[str, IntArray]]:
    """Each term's name and wordings. Each next term is the one that covers most of the weight still uncovered."""
    holders, spellings = _holders(wordings)
    rows = {term: np.array(found) for term, found in holders.items() if len(found) >= FEWEST_WORDINGS}
    totals = {term: float(weights[found].sum()) for term, found in rows.items()}
    pairs = [term for term in rows if len(term) == 2 and any(totals[term] >= USUAL_PAIR * totals[w,] for w in term)]
    # A usual pair goes before its words, which keep what it leaves.
    boosts = dict.fromkeys(pairs, 1 / USUAL_PAIR) | {term: 1.0 for term in rows if len(term) == 1}
    queue, is_open = [(-totals[term] * boost, term) for term, boost in boosts.items()], np.ones(len(wordings), bool)
    heapq.heapify(queue)
    chosen: list[tuple[str, IntArray]] = []
    while queue and len(chosen) < most:
        term = heapq.heappop(queue)[1]
        if len(left := rows[term][is_open[rows[term]]]) < FEWEST_WORDINGS:
            continue
        if queue and (entry := (-float(weights[left].sum()) * boosts[term], term)) > queue[0]:
            heapq.heappush(queue, entry)
            continue
        is_open[left] = False
        chosen.append((" ".join(spellings[word].most_common(1)[0][0] for word in term), left))
    return chosen


def _holders(wordings: Sequence[Sequence[str]]) -> tuple[dict[tuple[str, ...], list[int]], dict[str, Counter[str]]]:
    holders, spellings = defaultdict(list), defaultdict[str, Counter[str]](Counter)
    for index, words in enumerate(wordings):
        stems = ["" if is_filler(word) else stem(word) for word in words]
        for word, stemmed in zip(words, stems, strict=True):
            spellings[stemmed][word] += 1
        terms: set[tuple[str, ...]] = {*zip(stems), *(pair for pair in pairwise(stems) if pair[0] != pair[1])}
        for term in filter(all, terms):
            holders[term].append(index)
    return holders, spellings
