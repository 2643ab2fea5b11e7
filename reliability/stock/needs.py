"""The card on which a user enters what a stock level still needs."""

from typing import Any
from urllib.parse import urlencode

from cmms.core import registry
from cmms.core.access import PLANNERS
from cmms.core.http import SignedInRequest
from inventory.models import Part
from reliability.models import StockRecommendation

ON_THE_PART = {"lead-time", "unit-cost", "holding-rate", "shortage-cost"}


def needs_panel(request: SignedInRequest, record: Part | StockRecommendation) -> dict[str, Any]:
    kind = registry.kind_of(StockRecommendation)
    level = kind.queryset(request.user).filter(part=record).first() if isinstance(record, Part) else record
    if level is None:
        return {}
    back = urlencode({"next": record.get_absolute_url()})
    asks_life = "assumed-life" in level.missing and not level.stale and request.user.role in PLANNERS
    # A part's own page has its Edit button already.
    asks_costs = level is record and ON_THE_PART.intersection(level.missing)
    return {
        "life_url": f"{kind.url('assume-life', level.pk)}?{back}" if asks_life else "",
        "part_url": f"{registry.kind_of(Part).url('edit', level.part_id)}?{back}" if asks_costs else "",
    }
