"""Stock valuation on a past day, and the last year's use of parts with their ABC classes and dead stock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeVar

from django.db.models import Case, DecimalField, F, Max, Min, Q, Sum, Value, When
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast, Coalesce, Round
from django.utils import timezone

from cmms.core.models import User
from cmms.core.wall_clock import midnight
from inventory.models import Movement, MovementKind, Part, Stock, Store
from inventory.reordering import MOST_NAMED
from inventory.services.ledger import ZERO
from inventory.summaries import IS_SUMMED, month_key, month_start

YEAR = timedelta(days=365)
HALF_A_MONTH = timedelta(days=15)
AMOUNT: Any = DecimalField(max_digits=21, decimal_places=4)
# A part is in the first class whose share of the yearly value of use the dearer parts leave unfilled.
CLASSES = (("A", Decimal("0.8")), ("B", Decimal("0.95")))
USE = (MovementKind.ISSUE, MovementKind.RETURN)
# A part, or its id until a page shows it.
P = TypeVar("P", Part, int)


@dataclass(frozen=True)
class Balance:
    part: Part
    store: Store
    on_hand: Decimal
    value: Decimal


class Holding(NamedTuple):
    """A balance with the ids of its part and store, in place of the records."""

    part_id: int
    store_id: int
    on_hand: Decimal
    value: Decimal


def balances(user: User, *, on: date, store: Store | None = None, part: Part | None = None) -> list[Balance]:
    """The quantity and value of each part in each store at the end of a day."""
    return as_balances(holdings(user, on=on, store=store, part=part))


def holdings(user: User, *, on: date, store: Store | None = None, part: Part | None = None) -> list[Holding]:
    """A day's balances, from those of the nearest start of a month or of today, and the movements in between."""
    chosen = {name: record for name, record in (("store", store), ("part", part)) if record}
    stocks = Stock.objects.visible_to(user).filter(**chosen).order_by()
    lines = Movement.objects.visible_to(user).filter(**chosen).order_by()
    rows = _rows_until(midnight(on + timedelta(days=1)), stocks, lines)
    moved = {(part_id, store_id): (change, value) for part_id, store_id, key, change, value in rows if not key}
    stores, held, found = _keys(Store), list(filter(itemgetter(2), rows)), []
    # By store and then by part: two sorts of texts are quicker than one of pairs.
    held.sort(key=lambda row: stores[row[1]])
    held.sort(key=itemgetter(2))
    for part_id, store_id, _key, had, worth in held:
        if amounts := moved.get((part_id, store_id)):
            had, worth = had + amounts[0], worth + amounts[1]
        if had:
            # A late issue of the last units takes all their value, which may be more than the stock was worth then.
            found.append(Holding(part_id, store_id, had, worth if worth > ZERO else ZERO))
    return found


def _rows_until(until: datetime, stocks: Any, lines: Any) -> list[Any]:
    """The rows that add up to the balances at a time. A part that has moved since its summary starts from today."""
    now, rows = timezone.now(), list[Any]()
    start = month_start(min(until, now) + HALF_A_MONTH)
    if abs(start - until) < now - until:
        rows = _from_month_start(stocks, lines, start, until)
        unsummed = {part_id for part_id, _store_id, _key, quantity, _value in rows if quantity is None}
        rows = [row for row in rows if row[0] not in unsummed] if len(unsummed) < MOST_NAMED else []
        if rows:
            stocks, lines = stocks.filter(part__in=unsummed), lines.filter(part__in=unsummed)
    return rows + _with_movements(stocks, F("on_hand"), F("value"), lines.filter(moved_at__gte=until), sign=-1)


def _from_month_start(stocks: Any, lines: Any, start: datetime, until: datetime) -> list[Any]:
    """A stock whose summary is outdated has no quantity."""

    def opening(stored: str, present: str) -> Case:
        known = Cast(KeyTextTransform(month_key(start), f"summary__{stored}"), AMOUNT)
        amount = Coalesce(known, present, output_field=AMOUNT)
        return Case(When(IS_SUMMED, summary__first_moved_at__gte=start, then=ZERO), When(IS_SUMMED, then=amount))

    between = lines.filter(moved_at__gte=min(start, until), moved_at__lt=max(start, until))
    quantity, value = opening("quantities", "on_hand"), opening("values", "value")
    return _with_movements(stocks, quantity, value, between, sign=1 if start < until else -1)


def _with_movements(stocks: Any, quantity: Any, value: Any, lines: Any, *, sign: int) -> list[Any]:
    """Rows of part, store, the part's key, quantity and value: one for each stock, and a keyless one for its lines."""
    held = stocks.values_list("part", "store", "part__key", quantity, value)
    # SQLite adds decimals as floats.
    change, worth = (Round(sign * Sum(name), 4, output_field=AMOUNT) for name in ("change", "value"))
    moved = lines.values_list("part", "store").annotate(no_key=Value(""), net_change=change, worth=worth)
    # One query, so that a movement made meanwhile is in both halves or in neither.
    return list(held.union(moved, all=True))


def _keys(model: Any) -> dict[int, str]:
    return dict(model.objects.order_by().values_list("pk", "key"))


def as_balances(rows: Sequence[Holding]) -> list[Balance]:
    parts, stores = Part.objects.in_bulk({row.part_id for row in rows}), Store.objects.in_bulk()
    return [Balance(parts[row.part_id], stores[row.store_id], row.on_hand, row.value) for row in rows]


@dataclass
class Use(Generic[P]):
    part: P
    used: Decimal
    used_value: Decimal
    on_hand: Decimal
    value: Decimal
    last_issued_at: datetime | None
    is_dead: bool
    abc_class: str = "C"


def yearly_use(user: User, *, abc_class: str = "", dead: bool = False) -> list[Use[Part]]:
    """Each part that has moved, dearest use first. Dead stock has lain a year without an issue."""
    return as_uses(ranking(user, abc_class=abc_class, dead=dead))


def ranking(user: User, *, abc_class: str = "", dead: bool = False) -> list[Use[int]]:
    rows, keys = _uses(Movement.objects.visible_to(user)), _keys(Part)
    rows.sort(key=lambda row: (-row.used_value, -row.value, keys[row.part]))
    for use, name in zip(rows, _abc_classes([row.used_value for row in rows]), strict=True):
        use.abc_class = name
    return [row for row in rows if abc_class in ("", row.abc_class) and (row.is_dead or not dead)]


def ranked_uses(user: User, ranks: Sequence[list[Any]], **query: Any) -> list[Use[Part]]:
    """The present use of some parts, each given as its id and its class in an earlier ranking."""
    found = {row.part: row for row in _uses(Movement.objects.visible_to(user).filter(part__in=[pk for pk, _ in ranks]))}
    return as_uses([replace(found[pk], abc_class=name) for pk, name in ranks if pk in found])


def _uses(lines: Any) -> list[Use[int]]:
    since = timezone.now() - YEAR
    standing = ~Q(pk__in=Movement.objects.exclude(reverses=None).values("reverses"))
    recent_use = standing & Q(kind__in=USE, moved_at__gte=since)
    moved = lines.order_by().values_list("part")
    totals = moved.annotate(
        used=-Sum("change", filter=recent_use, default=0),
        used_value=-Sum("value", filter=recent_use, default=0),
        on_hand=Sum("change"),
        worth=Sum("value"),
        last=Max("moved_at", filter=standing & Q(kind=MovementKind.ISSUE)),
        first=Min("moved_at"),
    )
    rows = []
    for pk, used, used_value, on_hand, worth, last, first in totals:
        used, on_hand = (max(ZERO, round(amount, 3)) for amount in (used, on_hand))
        used_value, worth = (max(ZERO, round(amount, 2)) for amount in (used_value, worth))
        is_dead = on_hand > 0 and (last or first) < since
        rows.append(Use(pk, used, used_value, on_hand, worth, last, is_dead))
    return rows


def _abc_classes(used_values: Sequence[Decimal]) -> list[str]:
    """The ABC class of each yearly value of use, given largest first."""
    import pandas as pd

    values: Any = pd.Series(list(used_values), dtype=object)  # Decimals, so that the boundaries are exact.
    dearer, total = values.cumsum() - values, sum(used_values)
    classes = pd.Series("C", values.index).case_when([(dearer < share * total, name) for name, share in CLASSES])
    return classes.tolist()


def as_uses(rows: Sequence[Use[Any]]) -> list[Use[Part]]:
    parts = Part.objects.in_bulk({row.part for row in rows})
    return [replace(row, part=parts[row.part]) for row in rows]
