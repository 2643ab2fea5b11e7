"""API parity: what the pages offer besides records and their actions, the API offers too."""

from datetime import timedelta

import pytest
from django.utils import timezone

from equipment.services import failures
from tests import plant
from tests.cmms.core.walking import text_of
from tests.samples import store
from tests.stores import move
from workorders.models import LubricationPoint, WorkOrder
from workorders.scheduling.due_orders import raise_due


def rows(api, route, **query):
    return api.get(f"/api/v1/{route}", query).json()["results"]


def test_the_caller_sees_itself_and_chooses_only_its_language(api_as):
    api = api_as(plant.add_user("requester", plant.add_location("north")))

    me = api.put("/api/v1/me/", {"language": "ro", "role": "admin"}).json()

    assert (me["role"], me["locations"], me["language"]) == ("requester", ["north"], "ro")


def test_search_choices_and_exports_keep_to_the_users_locations(api_as):
    north = plant.add_location("north")
    plant.add_machine("P-10", location=north), plant.add_machine("P-1", location=north), plant.add_machine("P-11")
    api = api_as(plant.add_user("planner", north))

    assert [(row["kind"], row["code"]) for row in rows(api, "search/", q="p-1")] == [
        ("equipment", "P-1"),
        ("equipment", "P-10"),
    ]
    assert [row["code"] for row in rows(api, "choices/equipment/", q="p-1")] == ["P-1", "P-10"]
    assert "P-11" not in text_of(api.get("/api/v1/export/equipment.csv"))
    assert [row["code"] for row in rows(api, "choices/users/")] == ["planner"]
    assert api.get("/api/v1/export/users.csv").status_code == 403


def test_the_log_of_changes_shows_deletions_to_managers_of_the_whole_plant(api, api_as, pump):
    first, second = plant.report(pump, 1, reference="F-1"), plant.report(pump, 2, reference="F-2")
    failures.delete(first, by=None)
    since, pk = timezone.now().isoformat(), second.pk
    failures.delete(second, by=None)

    page = api.get("/api/v1/changes/failures/", {"page_size": 3}).json()
    following = api.get(page["next"]).json()["results"]

    assert [row["event"] for row in page["results"] + following] == ["created"] * 2 + ["deleted"] * 2
    assert [row["record_id"] for row in rows(api, "changes/failures/", since=since)] == [pk]
    assert [row["code"] for row in rows(api, "changes/failures/", event="deleted")] == ["F-1", "F-2"]
    for user in (plant.add_user("planner"), plant.add_user("manager", plant.add_location("north"))):
        assert api_as(user).get("/api/v1/changes/failures/").status_code == 403


@pytest.mark.parametrize(
    ("route", "url"),
    [
        ("export/failures.csv?equipment=P-1", "/export/failures.csv?equipment=P-1"),
        ("imports/templates/parts.csv", "/imports/templates/parts.csv"),
        ("reorder-list/export.csv", "/reorder-list/?export=csv"),
    ],
)
def test_a_file_is_the_one_that_the_page_gives(api, pages, pump, route, url):
    plant.report(pump, 1), plant.report(plant.add_machine("P-2"), 2), plant.add_part(minimum=3)

    assert text_of(api.get(f"/api/v1/{route}", headers={"Accept": "text/csv"})) == text_of(pages.get(url))


def test_an_export_refuses_a_filter_that_it_cannot_read(api):
    assert list(api.get("/api/v1/export/failures.csv?ongoing=perhaps").json()) == ["ongoing"]


def test_the_chart_the_lives_and_the_use_of_a_machine(api, pump):
    plant.report(pump, 100, 110), plant.report(pump, 310, 320)
    meter = plant.add_meter(pump, [(0, 0), (240, 100, 0), (480, 100)], is_clock=False)

    chart = api.get(f"/api/v1/equipment/{pump.pk}/chart/").json()
    lives = rows(api, f"assessments/{plant.assess(pump).pk}/lives/")
    use = api.get(f"/api/v1/meters/{meter.pk}/use/").json()

    assert ([line["ran"] for line in chart["lines"]], chart["running_time"]) == ([100, 200], 9680)
    assert [(life["time"], life["failed"]) for life in lives] == [(9680, False), (200, True), (100, True)]
    assert lives[1]["record"] == f"failures/{chart['lines'][1]['failure']}"
    assert (use["dial"], use["total"], use["daily_rate"]) == (100, 200, 10)


def test_a_lubrication_round_is_ticked_off_once_and_the_calendar_shows_the_next(api):
    machine, grease = plant.add_machine(), plant.add_part("GREASE")
    move("receipt", grease, 2, 10)
    store(LubricationPoint(equipment=machine, name="Rear", lubricant=grease, quantity=1, unit="day"))
    raise_due()
    day = timezone.localdate() + timedelta(days=10)

    [due] = rows(api, "lubrication-round/", equipment="P-1")
    answers = [api.post("/api/v1/lubrication-round/", {"steps": [due["step"]], "store": "MAIN"}) for _ in "12"]

    assert [answer.status_code for answer in answers] == [204, 409]
    assert WorkOrder.objects.with_code(due["order"]).get().status == "completed"
    assert rows(api, "parts/")[0]["on_hand"] == "1.000"
    assert [row["due_on"] for row in rows(api, "calendar/", since=day, until=day)] == [str(day)]


def test_an_analysis_of_the_catalogue_is_printed_without_being_saved(api):
    offered = next(row for row in rows(api, "analyses/") if row["name"] == "life-fit")

    answer = api.post("/api/v1/analyses/life-fit/pdf/", {"input": offered["example"]})

    assert (answer.getvalue()[:4], "assessments" in offered["sources"]) == (b"%PDF", True)
    assert rows(api, "studies/") == []
