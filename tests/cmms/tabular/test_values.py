from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmms.core.errors import RuleBroken
from cmms.tabular.readers.conventions import Column, read_columns
from cmms.tabular.readers.dates import DayReader, InstantReader
from cmms.tabular.readers.numbers import HoursReader, NumberReader
from cmms.tabular.reading import read_table
from cmms.tabular.table import Rejection

quickly = settings(max_examples=60, derandomize=True, deadline=None)


def column(reader, *texts, **chosen):
    table = read_table("\n".join(["code;value", *(f"A;{text}" for text in texts)]).encode(), expected=["code", "value"])
    return read_columns(table, {"value": Column("value", reader, table.column(1))}, chosen)["value"]


def utc(text):
    return datetime.fromisoformat(f"{text}Z")


@pytest.mark.parametrize(
    "text",
    [
        "2021-04-25 17:30",
        "2021-04-25T20:30:00+03:00",
        "25.04.2021 17:30",
        "4/25/21 5:30 PM",
        "Sun, 25 Apr 2021 17:30:00 GMT",
        "25 aprilie 2021 17:30",
        "44311.7291666667",
    ],
)
def test_an_instant_is_read_however_it_is_spelt(text):
    assert column(InstantReader(), text) == [utc("2021-04-25 17:30")]


def test_one_clear_date_settles_the_order_of_its_column():
    assert column(DayReader(), "03/04/2021", "25/04/2021")[0] == date(2021, 4, 3)
    assert column(DayReader(), "03/04/2021", "04/25/2021")[0] == date(2021, 3, 4)


def test_unclear_dates_are_refused_until_the_order_is_given():
    with pytest.raises(RuleBroken, match=r"Line 2.*03/04/2021.*--dates day-first or --dates month-first"):
        column(DayReader(), "03/04/2021")
    assert column(DayReader(), "03/04/2021", dates="month-first") == [date(2021, 3, 4)]


def test_a_column_in_two_date_orders_is_refused():
    with pytest.raises(RuleBroken, match=r"Line 3.*04/25/2021.*another way"):
        column(DayReader(), "25/04/2021", "04/25/2021")


def test_a_time_without_an_offset_is_the_sites(settings):
    settings.TIME_ZONE = "Europe/Bucharest"

    summer, repeated, skipped = column(InstantReader(), "2021-07-01 12:00", "2021-10-31 03:30", "2021-03-28 03:30")

    assert (summer, repeated) == (utc("2021-07-01 09:00"), utc("2021-10-31 00:30"))
    assert "daylight saving" in skipped.reason


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1,234.50", "1.234,50", "1 234,5", "€ 1'234.5", "1.2345E3"])
def test_a_number_is_read_however_it_is_spelt(text):
    assert column(NumberReader(), text) == [Decimal("1234.5")]


def test_a_credit_is_negative():
    assert column(NumberReader(), "-12.5", "(12.5)", "12.5-", "-$12.50") == [Decimal("-12.5")] * 4


def test_an_unclear_decimal_mark_is_settled_by_the_column_or_the_option():
    with pytest.raises(RuleBroken, match=r"Line 2.*1\.234.*--decimal"):
        column(NumberReader(), "1.234")
    assert column(NumberReader(), "1.234", "2,5")[0] == column(NumberReader(), "1.234", decimal="comma")[0] == 1234


def test_hours_may_be_written_as_a_clock():
    assert column(HoursReader(), "40:30", "40.5 h") == [Decimal("40.5")] * 2


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        *((NumberReader(), text) for text in ("NaN", "1e999", "12 k", "#DIV/0!", "1,23,4")),
        *((DayReader(), text) for text in ("2021", "2021-02-30", "2021-04-25 25:00", "April")),
    ],
)
def test_a_bad_value_is_rejected_with_its_place(reader, text):
    [rejection] = column(reader, text)

    assert (rejection.line, rejection.column, rejection.value) == (2, "value", text)


@quickly
@given(
    days=st.lists(st.dates(date(1950, 1, 1), date(2050, 1, 1)), min_size=1, max_size=3),
    pattern=st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y-%m-%d", "%d %b %Y"]),
)
def test_dates_are_read_right_or_refused_but_never_misread(days, pattern):
    try:
        outcome = column(DayReader(), *(day.strftime(pattern) for day in days))
    except RuleBroken:
        outcome = None

    assert outcome == days or (outcome is None and all(day.day <= 12 for day in days))


@quickly
@given(number=st.decimals(-(10**9), 10**9, places=2), marks=st.sampled_from([",.", ".,", " ,", "'."]))
def test_money_is_read_right_with_any_marks(number, marks):
    assert column(NumberReader(), f"{number:,f}".translate(str.maketrans(",.", marks))) == [number]


@quickly
@given(text=st.text("0123456789.,-/:+eT ()", min_size=1, max_size=20).filter(str.strip))
def test_any_text_gives_a_value_or_a_rejection(text):
    assert isinstance(column(HoursReader(2), text, decimal="point")[0], Decimal | Rejection)
    assert isinstance(column(InstantReader(), text, dates="day-first")[0], datetime | Rejection)
