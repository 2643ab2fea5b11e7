"""The keys under which results are stored. Each is text in the database, and a typed value in the code."""

from collections.abc import Iterable
from enum import StrEnum


class SubjectKind(StrEnum):
    EQUIPMENT = "equipment"
    TYPE = "type"
    PART = "part"
    POINT = "point"

    def of(self, pk: int) -> "Subject":
        return Subject(f"{self}:{pk}")

    def ids_among(self, subjects: Iterable[str]) -> set[int]:
        return {subject.pk for subject in map(Subject, subjects) if subject.kind is self}


class Subject(str):
    """What is recomputed as one piece: a machine, a type with its components, a part, or a point. `type:3`."""

    __slots__ = ()

    @property
    def kind(self) -> SubjectKind:
        return SubjectKind(self.partition(":")[0])

    @property
    def pk(self) -> int:
        return int(self.partition(":")[2])

    def population(self, *, component_id: int | None = None) -> "PopulationKey":
        """The subject's whole population, or that of one component of a type."""
        return PopulationKey(self + suffix(component_id=component_id))


def suffix(*, component_id: int | None = None, supplier_id: int | None = None) -> str:
    """The part of a population's key that distinguishes it from the others of its subject."""
    return "".join(f"/{name}:{pk}" for name, pk in (("component", component_id), ("supplier", supplier_id)) if pk)


class Question(StrEnum):
    """What a piece of advice answers."""

    POLICY = "policy"
    STOCK = "stock"
    LIMIT = "limit"


class PopulationKey(str):
    """Names the units whose lives are pooled. `type:3/component:5`."""

    __slots__ = ()

    @property
    def subject(self) -> Subject:
        return Subject(self.partition("/")[0])

    def topic(self, question: Question = Question.POLICY) -> "Topic":
        return Topic(f"{self}#{question}")


class Topic(str):
    """Names a piece of advice, and the decisions on it. `type:3/component:5#policy`."""

    __slots__ = ()

    @property
    def population(self) -> PopulationKey:
        return PopulationKey(self.partition("#")[0])
