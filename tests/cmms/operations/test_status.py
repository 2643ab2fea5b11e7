import socket
import time
from datetime import timedelta

import pytest
from celery import shared_task
from django.core.management import CommandError, call_command
from django.utils import timezone

from cmms.operations import pulses
from cmms.operations.models import TaskFailure
from cmms.operations.pulses import Job
from cmms.tabular.models import Import
from reliability.keys import SubjectKind
from reliability.models import StaleMark, Study
from tests import plant

ROUTE = "/api/v1/status/"


@pytest.fixture(autouse=True)
def _embedded(settings, monkeypatch):
    settings.REDIS_URL = ""
    monkeypatch.setattr(pulses, "_in_memory", {})


@pytest.fixture
def _running():
    pulses.report(Job.WORKER)
    pulses.report(Job.BEAT)


@shared_task
def divide(by):
    return 1 / by


def ago(**span):
    return timezone.now() - timedelta(**span)


def failed_jobs(api):
    return {(job["kind"], job["name"]): job for job in api.get(ROUTE).json()["failed_jobs"]}


@pytest.mark.usefixtures("_running")
def test_all_is_well_while_the_worker_and_beat_report(api, pages):
    status = api.get(ROUTE).json()

    assert (status["ok"], status["workers"], status["beats"], status["oldest_stale_seconds"]) == (True, 1, 1, None)
    assert "Everything is running." in pages.get("/status/").text


@pytest.mark.usefixtures("_running")
def test_a_worker_that_falls_silent_is_missed(api, pages, monkeypatch):
    later = time.time() + pulses.SILENCE_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: later)
    pulses.report(Job.BEAT)

    status = api.get(ROUTE).json()

    assert (status["ok"], status["workers"], status["beats"]) == (False, 0, 1)
    assert "No worker is running" in pages.get("/status/").text


@pytest.mark.usefixtures("_running")
@pytest.mark.parametrize(("minutes", "ok"), [(2, True), (11, False)])
def test_the_oldest_mark_gives_the_lag(api, minutes, ok):
    for subject, age in [("part:1", 0), ("part:1", minutes), ("part:2", 1)]:
        StaleMark.objects.create(subject=subject, marked_at=ago(minutes=age))

    status = api.get(ROUTE).json()

    assert (status["ok"], status["stale"], status["oldest_stale_seconds"] // 60) == (ok, 2, minutes)


def test_the_health_check_wants_its_own_job_on_its_own_host(monkeypatch):
    pulses.report(Job.WORKER)
    monkeypatch.setattr(socket, "gethostname", lambda: "another")
    pulses.report(Job.BEAT)

    call_command("alive", "beat")
    with pytest.raises(CommandError, match="No worker on this host"):
        call_command("alive", "worker")


def test_a_redis_that_never_answers_does_not_hold_up_the_status(api, settings):
    with socket.create_server(("127.0.0.1", 0)) as deaf:
        settings.REDIS_URL = f"redis://127.0.0.1:{deaf.getsockname()[1]}/0?socket_timeout=60"
        began = time.monotonic()
        status = api.get(ROUTE).json()

    assert time.monotonic() - began < 30
    assert (status["ok"], status["broker_answers"]) == (False, False)


def test_each_kind_of_failed_job_is_listed_with_its_page(api, pages, pump):
    StaleMark.objects.bulk_create(StaleMark(subject=SubjectKind.EQUIPMENT.of(pump.pk), error="Overflow") for _ in "ab")
    study = Study.objects.create(name="Line 2", state="failed", headline="Too large", computed_at=ago(days=1))
    Study.objects.create(name="Long ago", state="failed", computed_at=ago(days=8))
    Study.objects.create(name="Finished", computed_at=ago(days=1))
    job = Import.objects.create(name="log.csv", kind_name="failures", error="<b>No</b> header")
    Import.objects.create(name="sound.csv", kind_name="failures")
    divide.apply((0,), throw=False)

    assert {name: (job["error"], job["path"]) for name, job in failed_jobs(api).items()} == {
        ("figures", str(pump)): ("Overflow", pump.get_absolute_url()),
        ("study", "Line 2"): ("Too large", study.get_absolute_url()),
        ("import", "log.csv"): ("<b>No</b> header", job.get_absolute_url()),
        ("task", divide.name): ("ZeroDivisionError('division by zero')", ""),
    }
    assert "&lt;b&gt;No&lt;/b&gt; header" in pages.get("/status/").text


def test_a_task_that_keeps_failing_keeps_one_row_with_its_last_error(db):
    divide.apply((0,), throw=False)
    divide.apply(("two",), throw=False)

    assert TaskFailure.objects.get().error.startswith("TypeError")


def test_a_manager_of_one_site_sees_only_its_failures(api_as, db):
    north, south = plant.add_location("NORTH"), plant.add_location("SOUTH")
    machines = [plant.add_machine("N-1", location=north), plant.add_machine("S-1", location=south)]
    StaleMark.objects.bulk_create(StaleMark(subject=SubjectKind.EQUIPMENT.of(m.pk), error="Overflow") for m in machines)
    Study.objects.create(name="South", equipment=machines[1], state="failed", computed_at=ago(days=1))
    Import.objects.create(name="south.csv", kind_name="failures", error="No header")
    divide.apply((0,), throw=False)

    assert list(failed_jobs(api_as(plant.add_user("manager", north)))) == [("figures", str(machines[0]))]


def test_a_planner_is_refused(api_as, pages_as):
    planner = plant.add_user("planner")

    assert api_as(planner).get(ROUTE).status_code == pages_as(planner).get("/status/").status_code == 403
