"""The kinds of record that the apps declare in their `kinds` modules."""

from typing import TYPE_CHECKING, Any, TypeVar

from django.db.models import Model

if TYPE_CHECKING:
    from cmms.core.kind import Kind

K = TypeVar("K", bound="type[Kind[Any]]")

kinds: dict[str, "Kind[Any]"] = {}
_by_model: dict[type[Model], "Kind[Any]"] = {}


def register(declaration: K) -> K:
    kind = declaration()
    kinds[kind.name] = _by_model[kind.model] = kind
    return declaration


def kind_of(model: type[Model]) -> "Kind[Any]":
    return _by_model[model]


def lines_of(model: type[Model]) -> list["Kind[Any]"]:
    """The kinds whose records are lines of this model's, and go when it goes."""
    return [k for k in kinds.values() if k.parent and k.model._meta.get_field(k.parent).related_model is model]
