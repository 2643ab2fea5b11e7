"""What the ledger says of a past day, and of the last year's use."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.db.models import Max, Min, Q, Sum
from django.utils import timezone

from cmms.core.models import User
from inventory.models import Movement, MovementKind, Part, Store
from inventory.services.ledger import ZERO

YEAR = timedelta(days=365)
# A part is in the first class whose share of the yearly value of use the dearer parts leave unfilled.
CLASSES = (("A", Decimal("0.8")), ("B", Decimal("0.95")))
USE = (MovementKind.ISSUE, MovementKind.RETURN)


@dataclass(frozen=True)
class Balance:
    part: Part
    store: Store
    on_hand: Decimal
    value: Decimal


def balances(user: User, *, on: date, store: Store | None = None, part: Part | None = None) -> list[Balance]:
    """At the end of a day."""
    midnight = timezone.make_aware(datetime.combine(on + timedelta(days=1), time.min))
    chosen = {name: record for name, record in (("store", store), ("part", part)) if record}
    moved = Movement.objects.visible_to(user).filter(moved_at__lt=midnight, **chosen).order_by()
    sums = list(moved.values_list("part", "store").annotate(Sum("change"), Sum("value")))
    parts, stores = Part.objects.in_bulk({row[0] for row in sums}), Store.objects.in_bulk()
    rows = (Balance(parts[p], stores[s], round(quantity, 3), round(value, 4)) for p, s, quantity, value in sums)
    return sorted((row for row in rows if row.on_hand), key=lambda row: (row.part.key, row.store.key))


@dataclass
class Use:
    part: Part
    used: Decimal
    used_value: Decimal
    on_hand: Decimal
    value: Decimal
    last_issued_at: datetime | None
    is_dead: bool
    abc_class: str = "C"


def yearly_use(user: User, *, abc_class: str = "", dead: bool = False) -> list[Use]:
    """Each part that has moved, dearest use first. Dead stock has lain a year without an issue."""
    since = timezone.now() - YEAR
    standing = Q(reversal=None)
    recent_use = standing & Q(kind__in=USE, moved_at__gte=since)
    moved = Movement.objects.visible_to(user).order_by().values("part")
    totals = moved.annotate(
        used=Sum("change", filter=recent_use, default=0),
        used_value=Sum("value", filter=recent_use, default=0),
        on_hand=Sum("change"),
        worth=Sum("value"),
        last=Max("moved_at", filter=standing & Q(kind=MovementKind.ISSUE)),
        first=Min("moved_at"),
    )
    parts, rows = Part.objects.in_bulk({row["part"] for row in totals}), []
    for row in totals:
        used, on_hand = (max(round(amount, 3), ZERO) for amount in (ZERO - row["used"], row["on_hand"]))
        used_value, value = (max(round(amount, 2), ZERO) for amount in (ZERO - row["used_value"], row["worth"]))
        is_dead = on_hand > 0 and (row["last"] or row["first"]) < since
        rows.append(Use(parts[row["part"]], used, used_value, on_hand, value, row["last"], is_dead))
    rows.sort(key=lambda row: (-row.used_value, -row.value, row.part.key))
    total, dearer = sum(row.used_value for row in rows), ZERO
    for use in rows:
        use.abc_class = next((name for name, share in CLASSES if dearer < share * total), "C")
        dearer += use.used_value
    return [row for row in rows if abc_class in ("", row.abc_class) and (row.is_dead or not dead)]
