"""Makes recommended stock levels the parts' minimums."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext

from cmms.core.errors import Conflict
from cmms.core.models import User
from inventory.models import Part
from inventory.services import parts
from reliability.models import StockRecommendation


def differs(advice: StockRecommendation) -> bool:
    return advice.level is not None and advice.level != (advice.part.minimum or 0)


def apply_levels(chosen: Sequence[StockRecommendation], *, by: User | None) -> list[Part]:
    """Make each part's recommended level its minimum."""
    for recommendation in chosen:
        recommendation.part.minimum = Decimal(recommendation.level or 0)
    changed = [recommendation.part for recommendation in chosen]
    parts.save_all(changed, by=by, reason=gettext("The recommended stock level was applied"))
    return changed


def apply_level(advice: StockRecommendation, *, by: User | None) -> None:
    """Make the recommended level the part's minimum."""
    if not differs(advice):
        raise Conflict(gettext("There is no level to apply, or the minimum is at it already."))
    apply_levels([advice], by=by)
