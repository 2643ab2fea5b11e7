"""Finds a code or a name in every kind at once, for the search box and its API route.

Most kinds hold no match, so ids come first: planning a whole row's joins takes longer than the search.
"""

from functools import cache
from typing import Any

from django.db.models import Value

from cmms.core import registry
from cmms.core.declarations import Kind
from cmms.core.models import FormerCode, User
from cmms.core.models.base import ids_containing
from cmms.core.text import code_key

Ids = dict[Kind[Any], list[int]]


def _searched(user: User, text: str) -> dict[Kind[Any], Any]:
    kinds = (kind for kind in registry.kinds.values() if text and kind.in_search and kind.allows(user, "view"))
    return {kind: kind.model.objects.visible_to(user) for kind in kinds}


def known_as(user: User, code: str) -> Ids:
    """The records that have this very code, or had it last."""
    if not (searched := _searched(user, code)):
        return {}
    types = [kind.model._meta.label_lower for kind in searched]
    former = FormerCode.objects.filter(record_type__in=types, key=code_key(code)).values_list("record_type", flat=True)
    asked = []
    for kind, records in searched.items():
        holders = records.known_as(code) if kind.model._meta.label_lower in former else records.with_code(code)
        asked.append(holders.order_by().values_list(Value(kind.name), "pk"))
    found = list(asked[0].union(*asked[1:], all=True))
    return {kind: [pk for name, pk in found if name == kind.name] for kind in searched}


def containing(user: User, text: str, most: int) -> Ids:
    related = cache(ids_containing)
    return {
        kind: list(records.search(text, related).values_list("pk", flat=True)[:most])
        for kind, records in _searched(user, text).items()
    }


def records_of(kind: Kind[Any], ids: list[int]) -> list[Any]:
    """The records that were found, in the order of their ids."""
    found = kind.rows(kind.model.objects.order_by(), ()).in_bulk(ids) if ids else {}
    return [found[pk] for pk in ids if pk in found]
