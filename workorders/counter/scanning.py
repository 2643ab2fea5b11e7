"""Finds what a scanned code or the address in a label's QR code names."""

from typing import Any
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve

from cmms.core import registry
from cmms.core.models import Merge, User
from inventory.models import Part, Purchase, Stock
from workorders.models import WorkOrder

LONGEST_CODE = 500
MOST_OFFERED = 10
LARGEST_ID = 2**63 - 1
CODED: tuple[Any, ...] = (Part, WorkOrder, Purchase)
Scanned = Part | Stock | WorkOrder | Purchase


def find(code: str, user: User) -> list[Scanned]:
    """The records with this code. Failing that, the one at this address, or the parts with this supplier's article."""
    code = code.strip()
    if not code or len(code) > LONGEST_CODE or "\0" in code:
        return []
    return (
        [record for model in CODED for record in model.objects.visible_to(user).known_as(code)]
        or _at_address(code, user)
        or list(Part.objects.visible_to(user).filter(offers__article__iexact=code).distinct()[:MOST_OFFERED])
    )


def find_order(code: str, user: User) -> WorkOrder | None:
    """The work order with this code or label. Its bare number will do too, as people say it at the counter."""
    found = find(code, user)
    if code.isdecimal():
        found += find(WorkOrder.number_prefix + code, user)
    return next((record for record in found if isinstance(record, WorkOrder)), None)


def similar_parts(words: str, user: User) -> list[Part]:
    """What to offer for a text that is no code: the parts that have its words."""
    return list(Part.objects.visible_to(user).search(words.replace("\0", "")[:LONGEST_CODE])[:MOST_OFFERED])


def _at_address(address: str, user: User) -> list[Scanned]:
    """The host is ignored, because labels outlive a server's name. So is case, which Caps Lock turns in a scanner."""
    try:
        match = resolve(urlsplit(address.lower()).path.rstrip("/") + "/")
    except (Resolver404, ValueError):
        return []
    if not 0 < (pk := match.kwargs.get("pk", 0)) <= LARGEST_ID:
        return []
    named = (model for model in (Stock, *CODED) if registry.kind_of(model).name == match.namespace)
    return [
        record for model in named for record in model.objects.visible_to(user).filter(pk=Merge.present_id(model, pk))
    ]
