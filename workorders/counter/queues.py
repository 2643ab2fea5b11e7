"""What waits at the counter: requests to issue, deliveries due, parts to reorder and drafts to place."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, F, Q
from django.db.models.functions import Round

from cmms.core import registry
from cmms.core.models import User
from cmms.core.services.tallies import Tally, add_tally
from inventory.models import Movement, Purchase, PurchaseLine, PurchaseStatus, Stock, Store
from inventory.models.purchasing import AWAITED
from inventory.reordering import Shortfall, shortfalls
from inventory.services.ledger import ZERO
from inventory.services.returning import MISDIRECTED
from workorders.models import MaterialLine
from workorders.models.materials import Approval
from workorders.models.terms import OPEN

TO_ISSUE = Q(order__status__in=OPEN, quantity__gt=F("issued")) & ~Q(approval=Approval.REFUSED)


class Request(NamedTuple):
    line: MaterialLine
    # The bins that hold some of its part.
    bins: list[Stock]

    @property
    def is_undecided(self) -> bool:
        return self.line.approval == Approval.REQUESTED

    @property
    def ready(self) -> Decimal:
        """How many could be handed over now."""
        if self.is_undecided:
            return min(self.line.outstanding, sum((stock.available for stock in self.bins), ZERO))
        return self.line.reserved


def open_requests(user: User) -> Any:
    """The most urgent first, and those that wait for parts last."""
    lines = MaterialLine.objects.visible_to(user).filter(TO_ISSUE)
    lines = lines.alias(is_waiting=Q(approval=Approval.APPROVED, reserved=0))
    by_urgency = ("is_waiting", F("needed_on").asc(nulls_first=True), "order", "pk")
    return lines.select_related("part", "order__equipment", "created_by").order_by(*by_urgency)


def with_bins(lines: Iterable[MaterialLine], user: User) -> list[Request]:
    lines, bins = list(lines), defaultdict(list)
    held = Stock.objects.visible_to(user).filter(part__in={line.part_id for line in lines}, on_hand__gt=0)
    for stock in held.select_related("store"):
        bins[stock.part_id].append(stock)
    return [Request(line, bins[line.part_id]) for line in lines]


def awaited_lines(user: User) -> Any:
    """The earliest promise first."""
    lines = PurchaseLine.objects.visible_to(user).filter(purchase__status__in=AWAITED, quantity__gt=F("received"))
    by_promise = (F("promised_on").asc(nulls_last=True), "purchase", "pk")
    return lines.select_related("part", "purchase__supplier", "purchase__store").order_by(*by_promise)


def by_purchase(lines: Iterable[PurchaseLine]) -> list[tuple[Purchase, list[PurchaseLine]]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[line.purchase].append(line)
    return list(grouped.items())


def to_reorder(user: User) -> list[Shortfall]:
    """What no draft covers, by supplier. Parts that need an offer first come last."""
    rows = (row for row in shortfalls(user) if row.quantity)
    return sorted(rows, key=lambda row: (not row.is_orderable, row.supplier.name if row.supplier else ""))


def _count_misdirected(user: User) -> int:
    return Movement.objects.visible_to(user).filter(MISDIRECTED).count()


_MISDIRECTED_RETURNS = add_tally(Tally("misdirected-returns", _count_misdirected))


def misdirected_returns(user: User) -> int:
    """No new ones are accepted, so a ledger that had none need not be read again."""
    stored = _MISDIRECTED_RETURNS.latest(user)
    return 0 if stored and not stored.figures else _count_misdirected(user)


def purchases(user: User) -> Any:
    """With their amounts."""
    return registry.kind_of(Purchase).queryset(user).select_related("supplier", "store").order_by("pk")


def drafts(user: User) -> Any:
    return purchases(user).filter(status=PurchaseStatus.DRAFT, amount__isnull=False)


def likeliest_stores(rows: Sequence[Shortfall], user: User) -> list[Store]:
    """The user's stores, beginning with the one that keeps most of these parts."""
    kept = Count("stocks", filter=Q(stocks__part__in=[row.part.pk for row in rows]))
    return list(Store.objects.visible_to(user).annotate(kept=kept).order_by("-kept", "key"))


def delivered_lines(user: User) -> Any:
    """The purchase lines of which something can go back to the supplier, latest order first."""
    lines = PurchaseLine.objects.visible_to(user).filter(returned__lt=Round(F("received") + F("awaited_again"), 3))
    return lines.select_related("part", "purchase__supplier").order_by("-purchase", "pk")
