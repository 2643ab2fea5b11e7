from datetime import timedelta

import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms.core.errors import RuleBroken
from equipment.models import Failure
from tests import plant


def url(failure, step=""):
    return f"/api/v1/failures/{failure.pk}/{step}"


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"down_at": 10, "up_at": 9}, "restored_at"),
        ({"down_at": 10, "up_at": 11, "ongoing": True}, "ongoing"),
        ({"down_at": 1_000_000}, "occurred_at"),
        ({"down_at": 10, "repair_hours": -1}, "repair_hours"),
    ],
)
def test_an_impossible_failure_is_refused(pump, fields, field):
    with pytest.raises(RuleBroken) as refusal:
        plant.report(pump, **fields)
    assert refusal.value.field == field


def test_the_database_too_refuses_a_restart_before_the_failure(pump):
    plant.report(pump, 10)

    with pytest.raises(IntegrityError):
        Failure.objects.update(restored_at=plant.at(9))


def test_a_failure_names_only_a_component_of_its_machines_type(pump):
    assert plant.report(pump, 10, component=plant.add_component("SEAL")).pk
    with pytest.raises(RuleBroken, match="does not list"):
        plant.report(pump, 20, component=plant.add_component("BLADE", "FAN"))


def test_the_total_follows_labour_and_material_until_another_is_entered(api, pump):
    failure = plant.report(pump, 10, labour_cost=100, material_cost=-30)
    changes = [{}, {"labour_cost": 200}, {"cost": 500}, {"labour_cost": 1}]

    assert [api.patch(url(failure), change).json()["cost"] for change in changes] == [
        "70.00",
        "170.00",
        "500.00",
        "500.00",
    ]


def test_a_machine_is_down_until_its_failure_is_restored_once(api, pump):
    def is_down():
        return api.get(f"/api/v1/equipment/{pump.pk}/").json()["is_down"]

    failure = plant.report(pump, 10, ongoing=True)
    assert is_down()

    restored = api.post(url(failure, "restore/"), {"remedy": "adjustment"}).json()

    assert (restored["ongoing"], restored["remedy"], is_down()) == (False, "adjustment", False)
    assert api.post(url(failure, "restore/"), {}).status_code == 409


def test_entering_the_restart_ends_the_downtime(api, pump):
    failure = plant.report(pump, 10, ongoing=True)

    assert api.patch(url(failure), {"restored_at": plant.at(12)}).json()["ongoing"] is False


def test_a_restart_before_the_failure_is_refused_on_the_page_and_in_the_api(pages, api, pump):
    failure, early = plant.report(pump, 10, ongoing=True), {"restored_at": "2020-01-01T09:00"}

    form = pages.post(f"/failures/{failure.pk}/restore/", early).context["form"]

    assert form.errors == api.post(url(failure, "restore/"), early).json()
    assert list(form.errors) == ["restored_at"]


def test_a_requester_reports_a_failure_and_its_restart(pump, pages_as):
    requester = plant.add_user("requester")
    pages, now = pages_as(requester), timezone.now()

    pages.post("/report/", {"equipment": "p-1", "occurred_at": now - timedelta(hours=2), "ongoing": "on"})
    pages.post(f"/failures/{Failure.objects.get(ongoing=True).pk}/restore/", {"restored_at": now})

    failure = Failure.objects.get()
    assert (failure.created_by, failure.downtime_hours) == (requester, 2)


def test_a_retired_machine_is_not_offered_for_reports(pages):
    plant.add_machine("OLD", retired=100)

    form = pages.post("/report/", {"equipment": "OLD", "occurred_at": "2020-01-02T00:00"}).context["form"]

    assert list(form.errors) == ["equipment"]


def test_an_edit_keeps_the_seconds_that_the_form_does_not_show(pages, pump):
    failure = plant.report(pump, 10.01)

    pages.post(f"/failures/{failure.pk}/edit/", {"equipment": "P-1", "occurred_at": "2020-01-01T10:00", "notes": "New"})

    assert list(Failure.objects.values_list("occurred_at", "notes")) == [(plant.at(10.01), "New")]


def test_times_are_typed_in_the_sites_zone_across_daylight_saving(pages, pump, settings):
    settings.TIME_ZONE = "Europe/Bucharest"

    skipped = pages.post("/report/", {"equipment": "P-1", "occurred_at": "2020-03-29T03:30"})
    pages.post("/report/", {"equipment": "P-1", "occurred_at": "2020-10-25T03:30"})

    assert list(skipped.context["form"].errors) == ["occurred_at"]
    assert Failure.objects.get().occurred_at.isoformat() == "2020-10-25T00:30:00+00:00"


def test_a_period_includes_both_of_its_days(api, pump):
    ids = [plant.report(pump, hour).pk for hour in (23.9, 24, 71.9, 72)]

    found = api.get("/api/v1/failures/", {"since": "2020-01-02", "until": "2020-01-03"}).json()["results"]

    assert [row["id"] for row in found] == ids[1:3]


@pytest.mark.parametrize("tab", ["", "chart/", "failures/"])
def test_a_machines_pages_take_no_query_per_failure(pages, pump, tab):
    seal, counts = plant.add_component("SEAL"), []
    for hours in ([100], [200, 300, 400]):
        for hour in hours:
            plant.report(pump, hour, hour + 1, component=seal)
        with CaptureQueriesContext(connection) as queries:
            assert pages.get(f"/equipment/{pump.pk}/{tab}").status_code == 200
        counts.append(len(queries))

    assert counts[0] == counts[1]
