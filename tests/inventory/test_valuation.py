from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.tabular.listings import LISTINGS
from inventory import valuation
from inventory.services import stock
from reliability.refreshing import refresh_stale
from tests import plant
from tests.stores import add_store, move


def test_the_balance_of_a_past_day_leaves_out_what_came_later(api):
    part = plant.add_part()
    move("receipt", part, 10, 5, moved_at=plant.at(1))
    move("issue", part, 4, moved_at=plant.at(23.99))
    move("receipt", part, 10, 50, moved_at=plant.at(24))

    rows = [api.get("/api/v1/stock-balances/", {"on": day}).json()["results"] for day in ("2019-12-31", "2020-01-01")]

    assert rows == [[], [{"part": "BRG", "store": "MAIN", "on_hand": "6.000", "value": "30.0000"}]]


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
