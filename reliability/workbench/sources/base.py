"""The registry of sources, each of which draws an analysis's input from a record."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.errors import RuleBroken
from cmms.core.models import Listed, User
from cmms.core.serializers import Input
from reliability.reports import Figure
from reliability.workbench.analyses import ANALYSES

Draw = TypeVar("Draw", bound=Callable[..., "Drawn"])


class Drawn(NamedTuple):
    # The input, as the API would receive it. The user supplies what it lacks.
    input: Mapping[str, Any]
    # Which records it came from.
    evidence: Sequence[Figure] = ()


@dataclass(frozen=True)
class Source:
    # Called with the record, the user, and the validated selection as keywords.
    draw: Callable[..., Drawn]
    selection: type[Input]
    offered: Callable[[Any], object]


SOURCES: dict[tuple[str, type[Listed]], Source] = {}


def source(
    analysis: str, *models: type[Listed], selection: type[Input] = Input, offered: Callable[[Any], object] = bool
) -> Callable[[Draw], Draw]:
    def register(draw: Draw) -> Draw:
        SOURCES.update({(analysis, model): Source(draw, selection, offered) for model in models})
        return draw

    return register


def sources_of(record: Listed) -> list[str]:
    """The names of the analyses that can draw on a record."""
    found = ((name, SOURCES.get((name, type(record)))) for name in ANALYSES)
    return [name for name, declared in found if declared and declared.offered(record)]


@dataclass(frozen=True)
class Origin:
    """The record that an analysis is opened from, and the part of its history that is chosen."""

    analysis: str
    record: Listed
    user: User
    selection: Mapping[str, Any] = field(default_factory=dict)

    @property
    def source(self) -> Source:
        return SOURCES[self.analysis, type(self.record)]

    @property
    def address(self) -> str:
        return address_of(self.record)

    @cached_property
    def drawn(self) -> Drawn:
        chosen = self.source.selection(data=self.selection, context={"user": self.user, "record": self.record})
        chosen.is_valid(raise_exception=True)
        found = self.source.draw(self.record, self.user, **chosen.validated_data)
        return Drawn(_rounded(found.input), found.evidence)


def address_of(record: Listed) -> str:
    return f"{registry.kind_of(type(record)).name}/{record.pk}"


def find_origin(analysis: str, address: str, user: User, selection: Mapping[str, Any] | None = None) -> Origin:
    """Find the record at `address`, which is a route's name and an id, such as assessments/12."""
    parts = re.fullmatch(r"([\w-]+)/([0-9]{1,18})", address)
    kind = registry.kinds.get(parts[1]) if parts else None
    record = parts and kind and kind.allows(user, "view") and kind.queryset(user).filter(pk=parts[2]).first()
    if not record:
        raise RuleBroken(_("There is no such record. Name one as assessments/12."), field="source")
    if analysis not in sources_of(record):
        raise RuleBroken(_("This analysis cannot draw on this record."), field="source")
    return Origin(analysis, record, user, selection or {})


def _rounded(value: Any) -> Any:
    """Round to seven digits, which a person can read in a form. Unknown values are left out."""
    if isinstance(value, Mapping):
        return {key: _rounded(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.7g}") if isinstance(value, float) else value
