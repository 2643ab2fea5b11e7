"""The kinds of record that the apps declare in their `kinds` modules."""

from typing import Any, TypeVar, cast

from django.db.models import Model

from cmms.core import kind_index
from cmms.core.declarations import Kind

K = TypeVar("K", bound=type[Kind[Any]])

kinds: dict[str, Kind[Any]] = {}


def register(declaration: K) -> K:
    kind = declaration()
    kinds[kind.name] = kind
    kind_index.add(kind)
    return declaration


def kind_of(model: type[Model]) -> Kind[Any]:
    return cast(Kind[Any], kind_index.kind_of(model))


def lines_of(model: type[Model]) -> list[Kind[Any]]:
    """The kinds whose records are lines of this model's, and are deleted with them."""
    return cast(list[Kind[Any]], kind_index.lines_of(model))
