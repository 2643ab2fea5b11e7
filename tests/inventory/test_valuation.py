from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from itertools import product
from random import Random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.tabular.listings import LISTINGS
from inventory import valuation
from inventory.models import Movement
from inventory.services import stock
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.stores import add_store, held, move


def test_the_balance_of_a_past_day_leaves_out_what_came_later(api):
    part = plant.add_part()
    move("receipt", part, 10, 5, moved_at=plant.at(1))
    move("issue", part, 4, moved_at=plant.at(23.99))
    move("receipt", part, 10, 50, moved_at=plant.at(24))

    rows = [api.get("/api/v1/stock-balances/", {"on": day}).json()["results"] for day in ("2019-12-31", "2020-01-01")]

    assert rows == [[], [{"part": "BRG", "store": "MAIN", "on_hand": "6.000", "value": "30.0000"}]]


def test_each_days_balances_are_the_sums_of_the_ledger(admin):
    draw, parts = Random(1), [plant.add_part(code) for code in "BAC"]
    for part, store in product(parts, ("MAIN", "PIT")):
        move("receipt", part, 20, 3, store=store, moved_at=plant.at(0))
    for hour in range(6, 120, 6):
        part, quantity, when = draw.choice(parts), draw.randint(1, 999) / 1000, {"moved_at": plant.at(hour)}
        move("receipt", part, quantity, draw.randint(1, 9999) / 100, **when)
        move("transfer", part, draw.randint(1, 999) / 1000, to_store=add_store("PIT"), **when)
    move("issue", parts[0], held(parts[0], "PIT").on_hand, store="PIT")

    for day in (*(plant.at(24 * n).date() for n in range(6)), timezone.localdate()):
        sums = defaultdict(lambda: [0, 0])
        for line in Movement.objects.filter(moved_at__date__lte=day):
            balance = sums[line.part.code, line.store.code]
            balance[:] = balance[0] + line.change, balance[1] + line.value
        rows = [
            ((row.part.code, row.store.code), [row.on_hand, row.value]) for row in valuation.balances(admin, on=day)
        ]

        assert rows == sorted(item for item in sums.items() if item[1][0])


@pytest.mark.parametrize("name", ["stock-balances", "stock-review"])
def test_a_later_page_shows_its_own_rows_under_the_headline_of_all(name, pages, monkeypatch):
    monkeypatch.setattr("cmms.tabular.listings.pages.PAGE_SIZE", 2)
    for code, cost in {"FIRST": 30, "SECOND": 20, "THIRD": 10}.items():
        part = plant.add_part(code)
        move("receipt", part, 2, cost)
        move("issue", part, 1)

    html = pages.get(LISTINGS[name].url, {"page": 2}).text

    assert ("Third</a>" in html, "Second</a>" in html, "60.00" in html) == (True, False, True)


def test_classes_follow_the_value_of_a_years_use(admin):
    for code, cost in {"A1": 700, "A2": 150, "B1": 110, "C1": 40, "IDLE": 9000}.items():
        part = plant.add_part(code)
        move("receipt", part, 2, cost, moved_at=timezone.now() - timedelta(days=400))
        issue = move("issue", part, 1)
    stock.reverse(issue, reason="Never left the shelf", by=None)

    rows = valuation.yearly_use(admin)

    assert [(row.part.code, row.abc_class) for row in rows] == list(
        {"A1": "A", "A2": "A", "B1": "B", "C1": "C", "IDLE": "C"}.items()
    )
    assert [(row.part.code, row.value) for row in rows if row.is_dead] == [("IDLE", Decimal(18000))]


def test_another_sites_store_is_left_out(db):
    north, south = plant.add_location("NORTH"), plant.add_location("SOUTH")
    add_store("S", location=south)
    move("receipt", plant.add_part(), 1, 5, store="S")
    user = plant.add_user("storekeeper", north)

    assert (valuation.balances(user, on=timezone.localdate()), valuation.yearly_use(user)) == ([], [])


@pytest.mark.parametrize("name", ["reorder-list", "stock-advice", "stock-balances", "stock-review"])
def test_a_table_keeps_text_as_text_in_a_fixed_number_of_queries(name, pages):
    counts = []
    for codes in (["=<b>A"], ["B", "C", "D"]):
        for code in codes:
            part = plant.add_part(code, minimum=50, unit_cost=5, lead_time_days=9, shortage_cost=90)
            move("receipt", part, 9, 5)
            move("issue", part, 1)
        refresh_stale()
        with CaptureQueriesContext(connection) as queries:
            html = pages.get(LISTINGS[name].url).text
        counts.append(len(queries))

    assert counts[0] == counts[1]
    assert "=&lt;b&gt;a" in html.lower()
    assert "'=<b>A" in pages.get(LISTINGS[name].url, {"export": "csv"}).getvalue().decode()
