"""What a movement that is entered late finds in the books: the stock of its time, and the lines that came after it."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal
from itertools import accumulate
from operator import attrgetter

from django.db.models import F
from django.db.models.functions import Round
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import exact, instant
from cmms.core.errors import RuleBroken
from inventory.models import Movement, MovementKind, Stock

ZERO = Decimal(0)
WHEN = attrgetter("moved_at")
Place = tuple[int, int]


class DatedTooEarly(RuleBroken):
    """A movement that the books cannot take at its time, but can from `earliest` on."""

    def __init__(self, message: str, *, earliest: datetime | None = None) -> None:
        super().__init__(message, field="moved_at")
        self.earliest = earliest


class Past:
    """A stock at an earlier time, and from then on until the next count or until now."""

    def __init__(self, stock: Stock, later: Sequence[Movement], reversed_ids: set[int]) -> None:
        self.on_hand = stock.on_hand - sum(line.change for line in later)
        self.value = stock.value - sum(line.value for line in later)
        counts = (n for n, line in enumerate(later) if line.kind == MovementKind.COUNT and line.pk not in reversed_ids)
        end = next(counts, None)
        # That count found the shelf as the late movement left it, so nothing changes from there on.
        self.count = None if end is None else later[end]
        self.lines = later[:end]

    @property
    def unit_cost(self) -> Decimal | None:
        return self.value / self.on_hand if self.on_hand > 0 and self.value >= 0 else None

    @property
    def spare_value(self) -> Decimal:
        """The most value that can leave at this time, with no later holding worth less than nothing."""
        return max(min(accumulate((line.value for line in self.lines), initial=self.value)), ZERO)

    def check_held(self, line: Movement, wanted: Decimal) -> None:
        """Refuse a quantity that would leave the books below zero at any time since."""
        balances = [self.on_hand, *(later.balance for later in self.lines)]
        if short := [n for n, balance in enumerate(balances) if balance < wanted]:
            ending = self.lines[short[-1]] if short[-1] < len(self.lines) else self.count
            earliest = ending.moved_at if ending else None
            message = _(
                "By the books, %(store)s had only %(held)s %(unit)s of %(part)s before %(when)s. "
                "Check the date, or first enter the receipt that is missing."
            )
            names = {"store": line.store.code, "part": line.part.code, "unit": line.part.unit}
            facts = {"held": exact(balances[short[-1]]), "when": instant(earliest)}
            raise DatedTooEarly(message % (names | facts), earliest=earliest)


class Timelines:
    """The lines of each stock in the order of their times. They are read only as far back as a late one reaches."""

    def __init__(self) -> None:
        self.lines: dict[Place, list[Movement]] = defaultdict(list)
        self.read_since: dict[Place, datetime] = {}
        self.reversed_ids: set[int] = set()
        # By how much each stored line's running balance has to change.
        self.shifts: dict[int, Decimal] = defaultdict(Decimal)

    def add(self, line: Movement) -> None:
        insort(self.lines[line.part_id, line.store_id], line, key=WHEN)

    def past(self, stock: Stock, at: datetime) -> Past | None:
        """None unless the stock has moved since."""
        if stock.last_moved_at is None or at >= stock.last_moved_at:
            return None
        lines = self._read(stock, at)
        return Past(stock, lines[bisect_right(lines, at, key=WHEN) :], self.reversed_ids)

    def closing_balance(self, count: Movement) -> Decimal:
        """What was on hand after the last line at the time of a count."""
        lines = self.lines[count.part_id, count.store_id]
        return lines[bisect_right(lines, count.moved_at, key=WHEN) - 1].balance

    def _read(self, stock: Stock, since: datetime) -> list[Movement]:
        place = stock.part_id, stock.store_id
        known_since = self.read_since.get(place)
        if known_since is None or since < known_since:
            stored = Movement.objects.filter(part=stock.part_id, store=stock.store_id, moved_at__gt=since)
            stored = stored.filter(moved_at__lte=known_since) if known_since else stored
            needed = stored.only("kind", "part", "store", "moved_at", "change", "value", "balance")
            found = list(needed.annotate(reversed_by=F("reversal")).order_by("moved_at", "pk"))
            self.reversed_ids |= {line.pk for line in found if line.reversed_by}
            self.lines[place] = sorted([*found, *self.lines[place]], key=WHEN)
            self.read_since[place] = since
        return self.lines[place]

    def shift(self, past: Past, change: Decimal) -> None:
        for line in past.lines:
            line.balance += change
            if line.pk:
                self.shifts[line.pk] += change

    def store(self) -> None:
        by_shift, now = defaultdict(list), timezone.now()
        for pk, shift in self.shifts.items():
            by_shift[shift].append(pk)
        for shift, pks in by_shift.items():
            for ids in in_batches(pks):
                # SQLite adds decimals as floats.
                Movement.objects.filter(pk__in=ids).update(balance=Round(F("balance") + shift, 3), updated_at=now)
        self.shifts.clear()


def correction(line: Movement, count: Movement) -> Movement:
    """The line that takes a late movement's effect out of the difference that a later count had booked."""
    corrected = Movement(
        kind=MovementKind.COUNT_CORRECTION,
        part=line.part,
        store=line.store,
        quantity=abs(line.change),
        unit_cost=round(line.value / line.change, 4),
        moved_at=count.moved_at,
        change=-line.change,
        value=-line.value,
        refurbished_change=-line.refurbished_change,
        corrects=count,
        offsets=line,
    )
    corrected.refresh_lookups()
    return corrected


def in_order_of_time(lines: Sequence[Movement]) -> Sequence[Movement]:
    """A batch as it happened. One that runs from the newest to the oldest does so within a day too."""
    now = datetime.max.replace(tzinfo=UTC)
    times = [line.moved_at.astimezone(UTC) if line.moved_at else now for line in lines]
    by_place = defaultdict(list)
    for line, time in zip(lines, times, strict=True):
        by_place[line.part_id, line.store_id].append(time)
    unsorted = {place: place_times for place, place_times in by_place.items() if place_times != sorted(place_times)}
    if not unsorted and not any(line.to_store_id for line in lines):
        return lines
    backwards = {place for place, place_times in unsorted.items() if place_times == sorted(place_times, reverse=True)}
    tie_breaks = [-n if (line.part_id, line.store_id) in backwards else n for n, line in enumerate(lines)]
    return [lines[n] for n in sorted(range(len(lines)), key=lambda n: (times[n], tie_breaks[n]))]
