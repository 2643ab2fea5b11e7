"""Statuses, units, times and intervals, as other systems write them. None may be misread in silence."""

from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest

from cmms.core.errors import RuleBroken, Unreadable
from cmms.core.models import Location
from cmms.tabular.readers.dates import join_day_and_time, parse_moment
from cmms.tabular.readers.numbers import HoursReader, MoneyReader
from cmms.tabular.readers.statuses import status_of
from cmms.tabular.units import unit_in_header
from equipment.models import Equipment, Failure
from inventory.models import Part
from tests.cmms.tabular.test_wizard import step, upload
from workorders.imports.intervals import IntervalReader, derive_interval
from workorders.models import Plan, WorkOrder

CREATING = ("--create-missing", "--set", "equipment_type=Pump")


def stops():
    """Each failure's start, and its minutes down."""
    return [
        (f"{failure.occurred_at:%m-%d %H:%M}", (failure.restored_at - failure.occurred_at) / timedelta(minutes=1))
        for failure in Failure.objects.order_by("occurred_at")
    ]


def said(report):
    return " ".join(report["understood"] + report["notes"]).replace("\N{NO-BREAK SPACE}", " ")


def test_status_words_say_whether_work_was_done():
    meant = {
        "PRC CNF  TECO": "completed",
        "NCMP CLSD": "cancelled",
        "REL DLFL": "cancelled",
        "PCNF REL": "in-progress",
        "CRTD MANC": "requested",
        "WMATL": "on-hold",
        "COMP - Completed": "completed",
        "NOT TECO": None,
        "PRC SETC": None,
        "not done": None,
    }
    assert {text: status_of(text) for text in meant} == meant


def test_durations_and_amounts_may_carry_their_unit():
    hours = {"90 min": 1.5, "1h30": 1.5, "1:30": 1.5, "2 days": 48, "1 day, 2 h and 30 min": 26.5, "PT1H30M": 1.5}
    hours |= {"30": 0.5, "3 kg": None, "2 months": None, "about 2 h": None}
    assert {text: HoursReader(unit="minutes").try_read(text, "point") for text in hours} == hours
    amounts = {"R$ 12,50": 12.5, "1.200,00 zł": 1200, "-Rs. 40": -40, "(5 SEK)": -5, "5 k": None}
    assert {text: MoneyReader().try_read(text, "comma") for text in amounts} == amounts
    headers = {"Down (min)": "minutes", "DownSecs": "seconds", "hours_per_week": "hours", "Stop per day": None}
    assert {header: unit_in_header(header) for header in headers} == headers


def test_a_date_and_a_time_may_repeat_each_other():
    for day, clock in [
        ("2021-04-25 17:30:00", "5:30 PM"),
        ("2021-04-25", "2021-04-25 17:30"),
        ("2021-04-25 00:00:00", "1899-12-30 17:30:00"),
        ("2021-04-25 17:30", time.min),
        ("25.04.2021", "1730"),
    ]:
        assert str(parse_moment(join_day_and_time(day, clock), "day-first")) == "2021-04-25 17:30:00"
    with pytest.raises(Unreadable, match="two different times"):
        parse_moment(join_day_and_time("2021-04-25 17:30", "09:00"), "day-first")


@pytest.mark.parametrize(
    "content",
    [
        "Machine,Date,Duration_minutes\nA,2021-03-01 23:00,90",
        "Machine,Date,Breakdown dur.,Unit\nA,2021-03-01 23:00,90,MIN",
        "Machine,Date,Start,End\nA,2021-03-01,23:00,00:30",
        "Machine,Date,Downtime,Unit,Time\nA,2021-03-01 23:00,1.5,H,NULL",
        "Machine,Start,End time\nA,2021-03-01 23:00,00:30",
        "Machine,Day,Month,Year,From,To\nA,1,Mar,21,23:00,00:30",
        "Machine,Start date,End date,Stop began,Stop ended\nA,2021-03-01,2021-03-02,23:00,00:30",
    ],
)
def test_a_stop_past_midnight_is_read_in_any_layout(load, content):
    assert load("failures", content, *CREATING)["unused_columns"] == []
    assert stops() == [("03-01 23:00", 90)]


def test_starts_and_ends_show_the_unit_and_expose_a_wrong_header(load):
    rows = "\nA,2021-03-01 08:00,2021-03-01 09:30,90\nA,2021-03-02 08:00,,30"

    refused = load("failures", "Machine,Start,End,Downtime (h)" + rows, *CREATING)
    report = load("failures", "Machine,Start,End,Downtime" + rows, *CREATING)

    assert "says hours, but the starts and ends show minutes" in refused["error"]
    assert "“Downtime” is in minutes, as the starts and ends show: 2 h in all." in said(report)
    assert stops() == [("03-01 08:00", 90), ("03-02 08:00", 30)]


def test_the_command_says_what_it_assumed_and_left_out(load):
    content = "Machine,Start,End,Downtime,Seen,Progress\nA,2021-03-01,2021-03-01,45,2021-02-27,open"

    assumed = said(load("failures", content, *CREATING, "--dry-run"))
    load("failures", content, *CREATING, "--unit", "downtime=minutes", "--records-end", "today")

    for words in ("taken to be in hours: 45 h", "like a date: “Seen”", "like a status: “Progress”", "--records-end"):
        assert words in assumed
    assert (stops(), Equipment.objects.get().observed_until) == ([("03-01 00:00", 45)], None)


def test_amounts_in_several_currencies_are_never_stored(load):
    content = "Machine,Date,Cost\nA,2021-03-01,5 EUR\nA,2021-03-02,£6"

    assert "mixes currencies" in load("failures", content, *CREATING, "--map", "cost=Cost")["error"]
    assert "mixes currencies: EUR, £" in said(load("failures", content, *CREATING))
    assert not any(Failure.objects.values_list("cost", flat=True))


ORDERS = """Short text,Order,Equipment,Malfunction start,Bas. start date,System status
Leak,1,A,2021-03-01,2021-03-02,CNF TECO
Leak,2,A,2021-04-01,2021-04-02,NMAT REL
Leak,3,A,2021-05-01,2021-05-02,CLSD NCMP
Leak,4,A,2021-06-01,2021-06-02,WXYZ
"""


@pytest.mark.parametrize(("kind", "sentence"), [("work-orders", "1 order is still open."), ("failures", "out: 2.")])
def test_only_work_that_was_done_is_a_failure(load, kind, sentence):
    report = load(kind, ORDERS, *CREATING, "--skip-invalid")

    assert [failure.occurred_at.month for failure in Failure.objects.all()] == [3]
    assert (sentence in said(report), [row["line"] for row in report["rejected"]]) == (True, [5])


def test_a_status_column_is_found_under_another_name(load):
    load("work-orders", "Asset,Date,Job state\nA,2021-03-01,Void\nA,2021-03-02,Done", *CREATING)

    assert (sorted(WorkOrder.objects.values_list("status", flat=True)), Failure.objects.count()) == (
        ["cancelled", "completed"],
        1,
    )


def test_intervals_are_read_from_words():
    def read(every, unit=""):
        cells = {"every": every, "unit": unit}
        values = {name: text and IntervalReader({}).read(text, "") for name, text in cells.items()}
        derive_interval(values)
        return values["every"], values["unit"], values.get("every_use")

    assert read("3 Months") == read("quarterly") == read("3", "monthly") == read("", "Quarterly") == (3, "month", None)
    assert read("every other week") == (2, "week", None)
    assert read("every 500 h") == read("500", "HOURS") == (None, None, 500)
    assert read("1,000 hrs or 1.5 years") == (18, "month", 1000)
    for unclear in (("bimonthly",), ("2 weeks", "month"), ("1.5", "weeks")):
        with pytest.raises((RuleBroken, Unreadable)):
            read(*unclear)


def test_a_plan_may_create_its_machine(load):
    counts = [load("plans", "code,equipment,every\nOIL,A,weekly", *CREATING)["counts"] for _again in range(2)]

    assert (counts, Plan.objects.get().equipment.equipment_type.code) == ([(1, 0, 0), (0, 0, 1)], "Pump")


def test_atlas_templates_load_as_they_are(load):
    files = {
        "locations": "ID,Name,Address,Parent Location\n,Mill,,\n,Mill floor,,Mill",
        "equipment": "ID,Name,Description,Location Name,Parent Asset,Category\n,Main fan,Axial,Mill floor,,Fans",
        "parts": "ID,Name,Cost,Non Stock,Quantity,Minimum Quantity\n,Fan belt,12.5,No,4,2",
        "work-orders": "ID,Title,Status,Priority,Category,Assigned To,Asset Name,Completed On\n"
        "7,Belt torn,Complete,None,Emergency,a@example.com,Main fan,2021-03-02 01:33:49.802\n"
        "8,Rattles,Open,High,,,Main fan,",
        "plans": "Name,Frequency,Recurrence Type,Recurrence Based On,Title,Category,Asset Name\n"
        "Fan round,2,weekly,Completed Date,Check the fan,Preventive Maintenance,Main fan\n"
        "Fan oil,every 500 h,,,Oil the fan,,Main fan",
    }

    assert [load(kind, content, "--create-missing")["messages"] for kind, content in files.items()] == [[]] * 5

    assert Equipment.objects.get().location == Location.objects.get(parent__code="Mill")
    assert Part.objects.values_list("code", "unit_cost", "minimum").get() == ("Fan belt", 12.5, 2)
    assert (WorkOrder.objects.get(reference="8").status, Failure.objects.count()) == ("planned", 1)
    plans = Plan.objects.order_by("code").values_list("every", "unit", "every_use", "timing")
    assert list(plans) == [(None, "", 500, "fixed"), (2, "week", None, "floating")]


def test_a_part_keeps_its_unit_and_a_lead_time_is_stored_in_days(load):
    load("parts", "Material,Base Unit of Measure,Lead time (weeks),minimum\nOIL,L,2,40 L")

    assert Part.objects.values_list("unit", "lead_time_days", "minimum").get() == ("L", 14, 40)


FINNISH = """Kone;Päivä;Alkoi;Kesto;Hinta;Kuvaus
K-1;14.03.2021;08:00;90;120,50;Tiiviste vuotaa taas pahasti
K-1;20.04.2021;09:15;30;80,00;Hihna katkesi kesken ajon
K-2;21.05.2021;10:00;45;10,00;Laakeri pitää kovaa ääntä
"""


def test_unknown_headers_are_guessed_only_on_the_page_which_asks_for_the_rest(pages, load):
    assert load("failures", FINNISH, *CREATING)["error"]
    job = upload(pages, FINNISH)
    columns = pages.get(job.get_absolute_url()).context["form"].columns
    guessed = [column.target.value() for column in columns if column.is_guess]
    assert guessed == ["equipment", "occurred_at", "occurred_at", "downtime", "cost", "description"]

    assert "in which unit “Kesto” is" in step(pages, job, "check", **{"set-equipment_type": "Pump"}).text
    step(pages, job, "check", **{"unit-downtime": "minutes"})
    assert "run up to today?" in pages.get(job.get_absolute_url()).text
    step(pages, job, "confirm", records_end="end-of-file")

    assert (stops()[0], Failure.objects.earliest("occurred_at").cost) == (("03-14 08:00", 90), Decimal("120.50"))
    assert set(Equipment.objects.values_list("observed_until", flat=True)) == {
        datetime(2021, 5, 21, 10, 45, tzinfo=UTC)
    }
