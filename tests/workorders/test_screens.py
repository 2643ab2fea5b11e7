from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests import plant
from tests.samples import store
from tests.workshop import add_order, carry_out, fresh
from workorders.models import Plan
from workorders.services import flow
from workorders.services.orders import orders
from workorders.views import board, calendar

pytestmark = pytest.mark.django_db
SCREENS = ("/my-work/", "/board/", "/calendar/")


def in_days(count):
    return timezone.localdate() + timedelta(days=count)


def piles(client, url):
    return {str(pile.title): [card.order.title for card in pile.cards] for pile in client.get(url).context["piles"]}


def busy_days(client, url):
    return {day.on: day for day in client.get(url).context["days"] if day.orders or day.expected}


def add_plan(machine, code, starts_on):
    return store(Plan(code=code, name=code, equipment=machine, every=1, unit="week", starts_on=starts_on))


@pytest.fixture
def machine():
    return plant.add_machine()


@pytest.fixture
def technician():
    return plant.add_user("technician")


def test_my_work_sorts_a_technicians_day(machine, technician, pages_as):
    for title, days in (("Late", -1), ("Now", 0), ("Soon", 1)):
        add_order(machine, title=title, due_on=in_days(days), assignees=[technician])
    add_order(machine, title="Undated", assignees=[technician])
    flow.start(add_order(machine, title="Begun", due_on=in_days(-5)), by=technician)
    carry_out(add_order(machine, title="Done"), by=technician)
    add_order(machine, title="Theirs", assignees=[plant.add_user("technician", username="other")])
    add_order(machine, title="Nobody's")
    requester = plant.add_user("requester")
    add_order(machine, title="Unplanned", by=requester)
    add_order(machine, title="Down", by=requester, stopped_at=5, priority="urgent")

    assert piles(pages_as(technician), "/my-work/") == {
        "In progress": ["Begun"],
        "Overdue": ["Late"],
        "Today": ["Now"],
        "Coming": ["Soon", "Undated"],
        "Free to take": ["Down", "Nobody's"],
    }


def test_one_tap_starts_free_work_and_comes_back(machine, technician, pages_as):
    order, client = add_order(machine), pages_as(technician)
    url = f"/work-orders/{order.pk}/start/?next=%2Fmy-work%2F"
    assert f'action="{url}"' in client.get("/my-work/").text

    assert client.post(url).url == "/my-work/"
    assert piles(client, "/my-work/") == {"In progress": ["Repair"]}


def test_a_requester_sees_what_became_of_their_own_requests(machine, pages_as):
    requester = plant.add_user("requester")
    flow.reject(add_order(machine, title="Paint it", by=requester), reason="<b>Next year</b>", by=None)
    add_order(machine, title="Another's")

    assert piles(pages_as(requester), "/my-work/") == {"Your requests": ["Paint it"]}
    assert "&lt;b&gt;Next year" in pages_as(requester).get("/my-work/").text


@pytest.mark.parametrize(
    ("role", "asked", "landing"),
    [
        ("technician", "", "/my-work/"),
        ("requester", "/", "/my-work/"),
        ("technician", "/board/", "/board/"),
        ("planner", "", "/"),
    ],
)
def test_each_role_lands_on_its_page_unless_it_asked_for_another(client, role, asked, landing):
    plant.add_user(role)

    assert client.post("/sign-in/", {"username": role, "password": plant.PASSWORD, "next": asked}).url == landing


def test_the_board_offers_each_order_the_next_step_that_the_user_may_take(machine, technician, admin, pages_as):
    add_order(machine, by=technician)
    add_order(machine)
    flow.start(add_order(machine), by=None)
    flow.hold(add_order(machine), reason="No crane", by=None)
    carry_out(add_order(machine))
    flow.accept(carry_out(add_order(machine)), by=None)

    def steps(user):
        columns = pages_as(user).get("/board/").context["piles"]
        return [card.next_step and card.next_step.name for column in columns for card in column.cards]

    assert steps(admin) == ["plan", "start", "complete", "start", "accept"]
    assert steps(technician) == [None, "start", "complete", "start", None]


def test_a_full_column_puts_urgent_work_first_and_links_to_all_of_it(machine, pages):
    for _ in range(board.SHOWN + 1):
        add_order(machine, kind="inspection")
    add_order(machine, title="Urgent", kind="inspection", priority="urgent")
    add_order(machine, kind="lubrication")

    column = pages.get("/board/?kind=inspection").context["piles"][1]

    assert (column.cards[0].order.title, len(column.cards), column.rest) == ("Urgent", board.SHOWN, 2)
    assert pages.get(column.url).context["table"].paginator.count == board.SHOWN + 2


def test_the_board_filters_by_location_and_assignee(machine, technician, pages):
    line = plant.add_location("LINE", plant.add_location("NORTH"))
    add_order(plant.add_machine("N-1", location=line), title="North")
    add_order(machine, title="Assigned", assignees=[technician])

    assert piles(pages, "/board/?location=north")["Planned"] == ["North"]
    assert piles(pages, "/board/?assignees=technician")["Planned"] == ["Assigned"]
    assert piles(pages, "/board/?kind=nonsense")["Planned"] == []


def test_the_calendar_shows_orders_and_what_plans_will_raise(machine, pages):
    month = (in_days(0).replace(day=1) + timedelta(days=70)).replace(day=1)
    add_plan(machine, "WEEKLY", month.replace(day=20))
    add_order(machine, due_on=month.replace(day=3))
    flow.cancel(add_order(machine, due_on=month.replace(day=4)), reason="Not needed", by=None)

    days = busy_days(pages, f"/calendar/?month={month:%Y-%m}")

    found = {on.day: (len(day.orders), len(day.expected)) for on, day in days.items() if on.month == month.month}
    assert found == {3: (1, 0), 20: (0, 1), 27: (0, 1)}


def test_the_calendar_starts_on_monday_as_the_week_does(pages):
    assert pages.get("/calendar/?month=2027-01").context["days"][0].on.isoformat() == "2026-12-28"


def test_a_large_plant_sees_what_plans_will_raise_by_location(machine, pages, monkeypatch):
    monkeypatch.setattr(calendar, "FORECAST_MACHINES", 1)
    month = (in_days(0).replace(day=1) + timedelta(days=70)).replace(day=1)
    add_plan(plant.add_machine("N-1", location=plant.add_location("NORTH")), "WEEKLY", month.replace(day=20))
    add_order(machine, due_on=month.replace(day=3))

    whole, north = (busy_days(pages, f"/calendar/?month={month:%Y-%m}&location={code}") for code in ("", "north"))

    assert ([on.day for on in whole], min(north).day) == ([3], 20)


def test_a_crowded_day_opens_in_full(machine, pages):
    day = date(2024, 5, 15)
    for _ in range(calendar.SHOWN_IN_A_MONTH + 2):
        add_order(machine, due_on=day)

    assert busy_days(pages, "/calendar/?month=2024-05")[day].rest == 2
    assert len(busy_days(pages, "/calendar/?day=2024-05-15")[day].orders) == calendar.SHOWN_IN_A_MONTH + 2


@pytest.mark.parametrize("query", ["month=2024-13", "month=9999-12", "day=0001-01-01", "day=%00"])
def test_a_month_that_cannot_be_shown_is_refused(pages, query):
    assert "names no month or day" in pages.get(f"/calendar/?{query}", follow=True).text


def test_west_of_greenwich_a_due_date_is_not_a_day_early(machine, technician, pages_as, settings, monkeypatch):
    settings.TIME_ZONE = "America/Los_Angeles"
    # Still the evening of 29 February there.
    monkeypatch.setattr(timezone, "now", lambda: datetime(2024, 3, 1, 3, tzinfo=UTC))
    add_order(machine, title="Leap day", due_on=date(2024, 2, 29), assignees=[technician])
    add_order(machine, title="March", due_on=date(2024, 3, 1), assignees=[technician])
    client = pages_as(technician)

    assert piles(client, "/my-work/") == {"Today": ["Leap day"], "Coming": ["March"]}
    assert "Due 1 Mar" in client.get("/board/").text
    assert "March" in client.get("/calendar/").text.split('datetime="2024-03-01"')[1].split("</section>")[0]


@pytest.mark.parametrize("url", [*SCREENS, "/calendar/?day={tomorrow}"])
def test_no_screen_shows_another_sites_records(pages_as, url):
    sites = {code: plant.add_location(code) for code in ("OURS", "THEIRS")}
    user = plant.add_user("technician", sites["OURS"])
    for code, site in sites.items():
        machine = plant.add_machine(f"{code}-1", location=site)
        # My work lists the user's own jobs wherever they are.
        add_order(machine, due_on=in_days(0), assignees=[] if (url, code) == ("/my-work/", "THEIRS") else [user])
        add_order(machine, due_on=in_days(0))
        add_plan(machine, f"{code}-PLAN", in_days(1))

    page = pages_as(user).get(url.format(tomorrow=in_days(1))).text

    assert "OURS-1" in page
    assert "THEIRS" not in page


@pytest.mark.parametrize("url", SCREENS)
def test_more_work_takes_no_more_queries(technician, pages_as, url):
    client = pages_as(technician)

    def queries_after_adding(*codes):
        for code in codes:
            machine = plant.add_machine(code)
            add_order(machine, due_on=in_days(0), assignees=[technician])
            carry_out(add_order(machine, due_on=in_days(-1)), by=technician)
            add_plan(machine, code, in_days(1))
        with CaptureQueriesContext(connection) as queries:
            client.get(url)
        return len(queries)

    assert queries_after_adding("A") == queries_after_adding("B", "C", "D")


@pytest.mark.parametrize("url", SCREENS)
def test_an_open_screen_hears_of_a_step_and_of_a_deletion(machine, pages, url):
    order = add_order(machine)
    for change in (lambda: flow.start(order, by=None), lambda: orders.delete(fresh(order), by=None)):
        seen = {"X-Page-Stamp": pages.get(url).context["page_stamp"]}
        assert pages.get(url, headers=seen).status_code == 204
        change()
        assert pages.get(url, headers=seen).status_code == 200
