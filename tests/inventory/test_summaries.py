from collections import defaultdict
from datetime import date
from decimal import Decimal

import pytest
from django.db.models import F
from django.utils import timezone

from cmms.core.services import converting, merging
from inventory import summaries, valuation
from inventory.models import LedgerSummary, Movement
from tests import plant
from tests.stores import add_store, move

# Before the first movement, in each half of a month, after the last movement, and today.
DAYS = (date(2019, 6, 1), date(2020, 1, 20), date(2020, 2, 1), date(2020, 3, 10), date(2020, 3, 25), date(2021, 1, 1))


@pytest.fixture
def parts(db):
    made = [plant.add_part(code) for code in "AB"]
    for day in (5, 31, 50, 64, 88, 100):
        for part in made:
            move("receipt", part, f"{day}.001", f"{day}.37", moved_at=plant.at(24 * day))
        move("transfer", made[0], 0.3, to_store=add_store("PIT"), moved_at=plant.at(24 * day + 30))
    summaries.sum_up_outdated()
    return made


def assert_balances_follow_the_ledger(user):
    for day in (*DAYS, timezone.localdate()):
        sums = defaultdict(lambda: (0, 0))
        for line in Movement.objects.filter(moved_at__date__lte=day).select_related("part", "store"):
            quantity, value = sums[line.part.code, line.store.code]
            sums[line.part.code, line.store.code] = quantity + line.change, value + line.value
        rows = [((row.part.code, row.store.code), (row.on_hand, row.value)) for row in valuation.balances(user, on=day)]
        assert rows == sorted(sums.items()), day


def test_balances_from_the_summaries_are_the_sums_of_the_ledger(parts, admin):
    assert_balances_follow_the_ledger(admin)

    LedgerSummary.objects.update(quantities={"2020-02": "777"})

    assert [row.on_hand for row in valuation.holdings(admin, on=date(2020, 1, 31))] == [777] * 3


@pytest.mark.parametrize(
    "change",
    [
        lambda one, other: move("receipt", one, 7, 3, moved_at=plant.at(24 * 10)),
        lambda one, other: merging.merge(one, into=other, by=None),
        lambda one, other: converting.convert(one, unit="halves", factor=Decimal(2), by=None),
    ],
    ids=["late receipt", "merge", "change of unit"],
)
def test_a_change_to_the_past_shows_before_the_next_sweep_and_after_it(change, parts, admin):
    change(*parts)
    assert_balances_follow_the_ledger(admin)

    summaries.sum_up_outdated()

    assert not LedgerSummary.objects.exclude(stock_updated_at=F("stock__updated_at"))
    assert_balances_follow_the_ledger(admin)
