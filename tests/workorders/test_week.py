import html
import re
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Notification, User
from cmms.core.wall_clock import midnight
from tests import plant, stores
from tests.samples import linked, store
from tests.workshop import add_order, add_trade, carry_out, fresh
from workorders.models import Absence, Commitment, CrewMember, MaterialLine, Plan, Shift, Step
from workorders.services import flow
from workorders.week.board import Board
from workorders.week.days import DAY, WEEK, monday_of, week_of
from workorders.week.needs import parts_of, work_of
from workorders.week.people import people
from workorders.week.placing import Placement, place
from workorders.week.review import Review

TODAY = timezone.localdate()
MON, TUE, WED, THU, FRI, SAT, SUN = DAYS = week_of(TODAY + WEEK)
EVERYONE = User.overseer()


@pytest.fixture
def fitter(db):
    return plant.add_user("technician", username="fitter")


@pytest.fixture
def travel(monkeypatch):
    return lambda day: monkeypatch.setattr(timezone, "now", lambda: midnight(day) + timedelta(hours=10))


def put(order, day, *team):
    place([Placement(fresh(order), day, team)], by=None)


def planned_hours(board):
    return {row.person and row.person.user.username: [cell.planned for cell in row.cells] for row in board.rows}


def test_hours_follow_the_shift_less_absences_and_holidays(fitter):
    turns = plant.add_user("technician", username="turns")
    store(
        CrewMember(person=turns, shift=store(Shift(code="R", name="R", rotation="12, 7,5; 0", rotation_starts_on=THU)))
    )
    store(Absence(person=fitter, first_day=MON, last_day=TUE))
    store(Absence(person=fitter, first_day=WED, hours=3))
    store(Absence(first_day=FRI))

    hours = {person.user: list(person.hours.values()) for person in people(EVERYONE, DAYS)}

    assert hours == {fitter: [0, 0, 5, 8, 0, 0, 0], turns: [12, 7.5, 0, 12, 0, 0, 12]}


@pytest.mark.parametrize(
    ("record", "field"),
    [
        (Shift(code="R", name="R", rotation="8 25", rotation_starts_on=MON), "rotation"),
        (Shift(code="R", name="R", rotation="8 nan", rotation_starts_on=MON), "rotation"),
        (Shift(code="R", name="R", rotation="8 0"), "rotation_starts_on"),
        (Absence(first_day=TUE, last_day=MON), "last_day"),
    ],
)
def test_an_impossible_shift_or_absence_is_refused(db, record, field):
    with pytest.raises(RuleBroken) as refusal:
        store(record)

    assert refusal.value.field == field


def test_hours_are_the_estimate_else_the_steps_else_the_default(pump):
    orders = [add_order(pump, estimated_hours=5), add_order(pump), add_order(pump)]
    for order in orders[:2]:
        store(Step(order=order, operation="Open", standard_hours=Decimal("1.5")))

    assert [(work.hours, work.is_guess) for work in work_of(orders).values()] == [(5, False), (1.5, False), (2, True)]


def test_two_planned_orders_do_not_count_on_the_same_part(pump):
    seal = plant.add_part("SEAL")
    stores.move("receipt", seal, 3, 1)
    orders = [add_order(pump, planned_on=day) for day in (TUE, MON, None, None)]
    for order, quantity in zip(orders, (2, 2, 1), strict=False):
        store(MaterialLine(order=order, part=seal, quantity=quantity))

    assert list(parts_of(orders).values()) == ["lacking", "in-stock", "in-stock", "none"]


def test_a_team_shares_the_hours_and_a_long_job_runs_on_into_the_next_week(pump, fitter):
    mate = plant.add_user("technician", username="mate")
    put(add_order(pump, estimated_hours=6), MON, fitter, mate)
    put(add_order(pump, estimated_hours=6), MON, fitter)
    put(add_order(pump, estimated_hours=20), THU, mate)
    put(add_order(pump, estimated_hours=1), SAT)

    board = Board(EVERYONE, WED)

    assert planned_hours(board) == {
        "fitter": [9, 0, 0, 0, 0, 0, 0],
        "mate": [3, 0, 0, 8, 8, 0, 0],
        None: [0, 0, 0, 0, 0, 1, 0],
    }
    assert ([row.person.user for row in board.overloaded], board.available_hours) == ([fitter], 80)
    assert planned_hours(Board(EVERYONE, MON + WEEK))["mate"] == [4, 0, 0, 0, 0, 0, 0]


def test_an_assigned_order_with_no_day_stands_on_its_due_date_outside_the_load(pages, pump, fitter):
    mate = plant.add_user("planner", username="mate")
    order = add_order(pump, status="planned", due_on=SAT, estimated_hours=6, assignees=[fitter, mate])
    add_order(pump, status="planned", due_on=SAT)
    board = Board(EVERYONE, MON)
    assert [[cell.due_hours for cell in row.cells] for row in board.rows[:2]] == [[0, 0, 0, 0, 0, 3, 0]] * 2
    assert (board.planned_hours, board.backlog_count, board.quiet_days) == (0, 2, {SUN})
    assert pages.get("/week/", {"week": MON}).text.count("Due, no day yet") == 2

    put(order, TUE, fitter)
    assert Board(EVERYONE, MON).due == []


def test_a_cell_leads_to_the_orders_with_no_day_that_it_has_no_room_for(pages, pump, fitter, monkeypatch):
    monkeypatch.setattr("workorders.week.board.DUE_SHOWN", 1)
    due = {add_order(pump, status="planned", due_on=SAT, assignees=[fitter]) for _ in range(3)}
    add_order(pump, status="planned", due_on=SUN, assignees=[fitter])

    page = pages.get("/week/", {"week": MON}).text
    [url] = re.findall(r'href="([^"]+)">2 more<', page)

    assert page.count("Due, no day yet") == 2
    assert {row.record for row in pages.get(html.unescape(url)).context["table"].page} == due


def test_the_board_warns_of_absence_days_off_trades_and_due_dates(pump, fitter):
    store(linked(CrewMember(person=fitter), trades=[add_trade()]))
    store(Absence(person=fitter, first_day=TUE))
    for title, day, due_on in (("fine", MON, MON), ("absent", TUE, None), ("past-due", THU, WED), ("off", SUN, None)):
        add_order(pump, title=title, planned_on=day, due_on=due_on, assignees=[fitter])
    welding = add_order(pump, title="trade", planned_on=FRI, assignees=[fitter])
    store(Step(order=welding, operation="Weld", trade=add_trade("WELDER")))

    found = {job.order.title: [caution.code for caution in job.cautions] for job in Board(EVERYONE, MON).planned}

    assert found == {"fine": [], **{code: [code] for code in ("absent", "past-due", "off", "trade")}}


def test_placing_plans_a_request_keeps_its_due_date_and_tells_its_people(pump, fitter):
    planner, order = plant.add_user("planner"), add_order(pump, status="requested", due_on=FRI)

    for day in (MON, TUE):
        place([Placement(fresh(order), day, [fitter])], by=planner)

    order = fresh(order)
    assert (order.status, order.planned_on, order.due_on) == ("planned", TUE, FRI)
    assert order.history.latest().history_user == planner
    told = Notification.objects.filter(user=fitter).order_by("pk")
    assert [note.text.split()[0] for note in told] == ["Assigned", "Planned"]


def test_one_refused_placement_stores_none(pump, fitter):
    sound, other, closed = add_order(pump), add_order(pump), carry_out(add_order(pump))
    refused = {
        "is closed": Placement(closed, MON),
        "has passed": Placement(other, TODAY - DAY),
        "only active staff": Placement(other, MON, [plant.add_user("viewer")]),
        "named twice": Placement(sound, TUE),
    }
    for words, placement in refused.items():
        with pytest.raises(RuleBroken, match=words):
            place([Placement(sound, MON), placement], by=None)
    put(other, WED)
    with pytest.raises(Conflict):
        place([Placement(sound, MON), Placement(other, MON)], by=None)

    assert fresh(sound).planned_on is None


def test_a_miss_stays_in_its_week_when_the_order_is_moved_on(api, pump, fitter, travel):
    names = ("done", "moved", "done-later", "not-done", "cancelled", "replanned", "dropped", "slip", "breakdown")
    orders = {name: add_order(pump, reference=name, planned_on=TUE if name in names[:7] else None) for name in names}
    put(orders["replanned"], TUE + WEEK)
    flow.cancel(orders["dropped"], reason="Not needed", by=None)
    travel(WED)
    carry_out(orders["done"], hours=Decimal(3), trade=(trade := add_trade()))
    carry_out(orders["breakdown"], hours=Decimal(5), trade=trade)
    put(orders["moved"], WED + WEEK)
    flow.cancel(orders["cancelled"], reason="No time", by=None)
    put(orders["slip"], THU)
    put(orders["slip"], None)
    travel(MON + WEEK)
    carry_out(orders["done-later"])

    week = api.get(f"/api/v1/week/review/?week={SUN}").json()

    assert {line["order"]: line["result"] for line in week["lines"]} == {name: name for name in names[:5]}
    assert (week["compliance"], week["worked_hours"], week["unplanned_count"], week["unplanned_hours"]) == (
        0.2,
        3,
        1,
        5,
    )
    assert {line.order.reference for line in Review(EVERYONE, MON + WEEK).lines} == {"moved", "replanned"}
    assert "not-done" in {job.order.reference for job in Board(EVERYONE, MON + WEEK).backlog}


def test_the_api_places_orders_and_filters_the_backlog(api, pump, fitter):
    north = plant.add_machine("N-1", location=plant.add_location("NORTH"))
    first, welding, far = add_order(pump), add_order(pump), add_order(north)
    store(Step(order=welding, operation="Weld", trade=add_trade("WELDER")))
    placement = {"order": first.reference, "day": MON, "people": ["fitter"], "estimated_hours": 9, "version": 1}

    answers = [api.post("/api/v1/week/placements/", {"placements": [placement]}, format="json") for _ in range(2)]

    assert [answer.status_code for answer in answers] == [200, 409]
    row, nobody = api.get(f"/api/v1/week/?week={MON}").json()["rows"]
    assert (row["person"], row["planned"], row["available"], nobody["person"]) == ("fitter", 9, 40, None)
    for query, order in (("trade=welder", welding), ("location=NORTH", far)):
        assert [job["order"] for job in api.get(f"/api/v1/week/?{query}").json()["backlog"]] == [order.reference]


def test_a_planner_of_one_site_sees_neither_the_people_nor_the_work_of_another(pages_as, db):
    north, south = plant.add_location("NORTH"), plant.add_location("SOUTH")
    stranger = plant.add_user("technician", south, username="stranger")
    machine = plant.add_machine("S-1", location=south)
    hidden = add_order(machine, title="Secret", planned_on=MON, assignees=[stranger])
    add_order(machine, title="Secret")
    pages = pages_as(plant.add_user("planner", north))

    shown = pages.get(f"/week/?week={MON}").text + pages.get(f"/week/review/?week={MON}").text
    pages.post("/week/parts/", {"order": hidden.reference})

    assert "Secret" not in shown
    assert "stranger" not in shown
    assert fresh(hidden).planned_on == MON


def test_a_move_answers_with_the_board_and_its_warnings(pages, pump, fitter):
    add_order(pump, planned_on=MON, assignees=[fitter], estimated_hours=7)
    move = {"order": add_order(pump).reference, "day": MON, "people": "fitter"}

    assert "fitter has 1 h too many" in pages.post("/week/parts/", move).text
    assert "data-refused" in pages.post("/week/parts/", move | {"day": "soon"}).text
    assert pages.get("/week/?week=soon").url == "/week/"


def test_the_week_takes_the_same_queries_however_full_it_is(pages, pump):
    seal, trade, site = plant.add_part("SEAL"), add_trade(), plant.add_location("SITE")
    stores.move("receipt", seal, 3, 1)

    def queries(number):
        person = plant.add_user("technician", site, username=f"hand-{number}")
        store(linked(CrewMember(person=person), trades=[trade]))
        for day in (MON, None):
            store(MaterialLine(order=add_order(pump, planned_on=day, assignees=[person]), part=seal, quantity=1))
        with CaptureQueriesContext(connection) as made:
            assert pages.get(f"/week/?week={MON}").status_code == 200
            assert pages.get(f"/week/review/?week={MON}").status_code == 200
        return len(made)

    counts = [queries(number) for number in range(3)]

    assert counts[1] == counts[2]


def test_my_work_and_the_calendar_follow_the_planned_day_and_keep_overdue_work(pages_as, pump, fitter):
    now = add_order(pump, due_on=FRI, planned_on=TODAY, assignees=[fitter])
    later = add_order(pump, due_on=date(2020, 1, 1), planned_on=MON, assignees=[fitter])
    pages = pages_as(fitter)

    piles = {pile.title: [card.order for card in pile.cards] for pile in pages.get("/my-work/").context["piles"]}
    calendar = pages.get("/calendar/").context

    assert piles == {"Today": [now], "Coming": [later]}
    assert [day.on for day in calendar["days"] if now in day.orders] == [TODAY]
    assert [card.order for card in calendar["overdue"].cards] == [later]
    assert Commitment.objects.get(order=now).monday == monday_of(TODAY)


def test_a_name_on_the_board_leads_to_that_persons_trades_and_shift(pages, fitter):
    assert "/crew/add/?person=fitter" in pages.get("/week/").text
    assert '<option value="fitter" selected' in pages.get("/crew/add/?person=fitter").text


def test_the_backlog_tells_of_work_that_plans_have_yet_to_raise(pages, pump):
    store(Plan(code="OIL", name="Oil", equipment=pump, every=3, unit="day", starts_on=MON + WEEK, estimated_hours=2))

    assert (
        "Plans will raise 3 more orders for this week (6\N{NO-BREAK SPACE}h)"
        in pages.get(f"/week/?week={MON + WEEK}").text
    )
