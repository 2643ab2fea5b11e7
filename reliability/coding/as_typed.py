"""Suggests the component of a failure that is being typed. The model is built aside, so no request waits for it."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from equipment.models import CodedBy, Component, Failure
from reliability.coding import entries
from reliability.coding.catalogue import Catalogue
from reliability.coding.learning import NO_COMPONENT, majority_labels
from reliability.engine import Corpus, Guesses

LATEST_LEARNED, TYPES_KEPT = 3000, 16
PATIENCE_SECONDS = 0.15
LEAST_CONFIDENCE = 0.5


@dataclass(frozen=True)
class _Model:
    # The texts with their classes, and the names of the classes.
    examples: list[tuple[str, int]]
    names: dict[int, str]
    guesses: Future[Guesses]
    # What answers until `guesses` is ready.
    previous: Guesses | None

    @property
    def latest(self) -> Guesses | None:
        return self.guesses.result() if self.guesses.done() else self.previous


_builder = ThreadPoolExecutor(1, "coding")
_models: dict[int, _Model] = {}


def suggest(type_id: int, text: str) -> tuple[Component | None, bool]:
    """The likely component, and whether the model was up to date. If it was not, ask again in a moment."""
    catalogue = Catalogue(type_id)
    if not catalogue.bases:
        return None, True
    model = _model_of(type_id, catalogue)
    is_ready = bool(wait([model.guesses], PATIENCE_SECONDS).done)
    label, confidence, _is_sure = model.latest.guess(text) if model.latest else (-1, 0.0, False)
    if label not in catalogue.bases or confidence < LEAST_CONFIDENCE:
        return None, is_ready
    component, agrees = catalogue.on_side_of(catalogue.bases[label], text)
    return catalogue.existing_for(component, text) if agrees else None, is_ready


def _model_of(type_id: int, catalogue: Catalogue) -> _Model:
    coded = Failure.objects.filter(equipment__equipment_type=type_id, coded_by=CodedBy.PERSON).order_by("-pk")
    rows = coded.values_list(entries.failure_text(), "component")[:LATEST_LEARNED]
    examples, names = [(text, catalogue.base_of(pk) or NO_COMPONENT) for text, pk in rows], catalogue.names()
    model = _models.pop(type_id, None)
    if model is None or (model.guesses.done() and (model.examples, model.names) != (examples, names)):
        model = _Model(examples, names, _builder.submit(_learn, examples, names), model.latest if model else None)
    _models[type_id] = model
    for unused in list(_models)[:-TYPES_KEPT]:
        _models.pop(unused, None)
    return model


def _learn(examples: list[tuple[str, int]], names: dict[int, str]) -> Guesses:
    texts = dict.fromkeys([*(text for text, _label in examples), *names.values()])
    index = {text: place for place, text in enumerate(texts)}
    labels = majority_labels(len(index), ((index[text], label) for text, label in examples))
    return Corpus(list(index)).learn(labels, names)
