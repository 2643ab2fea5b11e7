"""What keeps a large plant quick, tried on a small one."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from reliability.dashboard import snapshots
from reliability.dashboard.overview import overview
from reliability.dashboard.selection import Selection
from reliability.models import Assessment, Snapshot, StaleMark
from reliability.pipeline import worker
from reliability.pipeline.subjects import every_subject
from tests import plant


@pytest.fixture
def large(pump, monkeypatch):
    monkeypatch.setattr(snapshots, "LIVE_MACHINES", 0)
    plant.fail_after(pump, [1000, 2000, 1500])
    worker.refresh_stale()


def age_snapshot(minutes, seconds_taken=0):
    figures = Snapshot.objects.get().figures | {"seconds_taken": seconds_taken}
    Snapshot.objects.update(computed_at=timezone.now() - timedelta(minutes=minutes), figures=figures)


def test_a_large_dashboard_is_added_up_by_the_worker_and_read_back_whole(large, pages, admin):
    assert pages.get("/").context["is_pending"]

    snapshots.take_snapshots()

    found = pages.get("/").context["shown"].found
    assert found == replace(overview(Selection.chosen(admin)), computed_at=found.computed_at)
    assert found.period.stoppages == 3


def test_an_old_snapshot_is_shown_while_the_next_is_taken(large, pump, pages, api):
    assert api.get("/api/v1/dashboard/").json()["period"]["stoppages"] == 3
    plant.report(pump, 9000, 9010)
    worker.refresh_stale()
    age_snapshot(minutes=2)

    before = pages.get("/").context["shown"].found.period.stoppages
    snapshots.take_snapshots()

    assert (before, pages.get("/").context["shown"].found.period.stoppages) == (3, 4)


@pytest.mark.parametrize(("seconds_taken", "minutes", "is_renewed"), [(3, 4, False), (3, 6, True), (60, 11, True)])
def test_figures_that_took_long_are_shown_for_longer(large, admin, seconds_taken, minutes, is_renewed):
    snapshots.current(view := Selection.chosen(admin))
    assert Snapshot.objects.get().figures["seconds_taken"] > 0
    age_snapshot(minutes, seconds_taken)

    snapshots.latest(view)

    assert Snapshot.objects.get().is_wanted is is_renewed


def test_a_user_with_limits_never_gets_the_snapshot_of_the_whole_plant(large, api, api_as):
    north = plant.add_location("NORTH")
    plant.add_machine("N-1", location=north, until=10_000)
    worker.refresh_stale()

    answers = [client.get("/api/v1/dashboard/") for client in (api, api_as(plant.add_user("manager", north)))]

    assert [answer.json()["period"]["stoppages"] for answer in answers] == [3, 0]


def test_long_work_gives_way_to_a_machine_that_has_just_failed(pump, monkeypatch):
    worker.refresh_stale()
    call_command("recompute")
    subjects, seen = worker.claim(), []
    monkeypatch.setattr(worker, "LOOK_SECONDS", 0)
    serve_urgent = worker.UrgentWork()

    def between_steps():
        # After the records have been read, so that the long work's own result is out of date.
        if len(seen) == 1:
            plant.report(pump, 100, 110)
        serve_urgent()
        seen.append(Assessment.objects.get(scope="equipment").failures)

    worker.recompute(subjects, between_steps)

    assert (seen[:2], Assessment.objects.get(scope="equipment").failures) == ([0, 1], 1)
    assert (Assessment.objects.get(scope="type").failures, StaleMark.objects.count()) == (1, 0)


def test_a_machine_that_fails_between_two_batches_does_not_join_the_second(pump, monkeypatch):
    worker.refresh_stale()
    call_command("recompute")
    store, batches = worker._store, []

    def store_as_it_fails(seen, results):
        store(seen, results)
        batches.append({assessment.scope for assessment in results.assessments})
        if len(batches) == 1:
            plant.report(pump, 100, 110)

    monkeypatch.setattr(worker, "LOOK_SECONDS", 0)
    monkeypatch.setattr(worker, "_store", store_as_it_fails)
    worker.refresh_stale()

    assert batches == [{"equipment", "type"}, {"equipment"}, {"type"}]


def test_a_full_recompute_keeps_a_type_with_its_machines(pump):
    other = plant.add_machine("F-1", "FAN")
    second = plant.add_machine("P-2")

    assert every_subject() == [
        *(f"equipment:{pump.pk}", f"equipment:{second.pk}", f"type:{pump.equipment_type_id}"),
        *(f"equipment:{other.pk}", f"type:{other.equipment_type_id}"),
    ]
