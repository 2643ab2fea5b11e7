"""Sums up each stock's movements by month, in beat's sweep: reading a year of them takes a large plant too long."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.db.models import F, Q

from cmms.core.batches import in_batches
from inventory.models import LedgerSummary, Movement, Stock
from inventory.services.ledger import ZERO

MONTH = relativedelta(months=1)
STOCKS_AT_ONCE = 100
# For a query of stocks: whether nothing has moved since the summary.
IS_SUMMED = Q(summary__stock_updated_at=F("updated_at"))


def month_start(at: datetime) -> datetime:
    at = at.astimezone(UTC)
    return datetime(at.year, at.month, 1, tzinfo=UTC)


def month_key(start: datetime) -> str:
    return f"{start:%Y-%m}"


def sum_up_outdated() -> None:
    current = Stock.objects.filter(IS_SUMMED).values("pk")
    # Read before the movements, so that one that is made meanwhile leaves its summary outdated.
    outdated = list(Stock.objects.exclude(pk__in=current).order_by("part").only("part", "store", "updated_at"))
    for stocks in in_batches(outdated, STOCKS_AT_ONCE):
        lines = defaultdict(list)
        moved = Movement.objects.filter(part__in={stock.part_id for stock in stocks}).order_by("moved_at")
        for part_id, store_id, *line in moved.values_list("part", "store", "moved_at", "change", "value"):
            lines[part_id, store_id].append(line)
        _store({stock.pk: _summary(stock, lines[stock.part_id, stock.store_id]) for stock in stocks})


def _summary(stock: Stock, lines: Sequence[Any]) -> LedgerSummary:
    summary = LedgerSummary(stock=stock, stock_updated_at=stock.updated_at)
    if lines:
        summary.first_moved_at = lines[0][0]
        month, quantity, value = month_start(lines[0][0]) + MONTH, ZERO, ZERO
        for moved_at, change, worth in lines:
            while month <= moved_at:
                summary.quantities[month_key(month)], summary.values[month_key(month)] = str(quantity), str(value)
                month += MONTH
            quantity, value = quantity + change, value + worth
    return summary


@transaction.atomic
def _store(by_stock: dict[int, LedgerSummary]) -> None:
    # A merge may be deleting a stock. One that is locked waits for the next sweep.
    free = Stock.objects.filter(pk__in=by_stock).select_for_update(no_key=True, skip_locked=True).order_by()
    held = list(free.values_list("pk", flat=True))
    LedgerSummary.objects.filter(stock__in=held).delete()
    LedgerSummary.objects.bulk_create(by_stock[pk] for pk in held)
