"""Faults of the worker, Redis and PostgreSQL. The tests share one installation, and each leaves it running."""

import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.plant import at
from tests.system import servers
from tests.system.client import fetch
from tests.system.faults.stack import REFRESH, Stack
from tests.system.faults.witness import Witness
from tests.system.installation import Installation
from tests.system.processes import wait_until

ASSESSMENTS, FAILURES = "reliability_assessment", "equipment_failure"
NOT_SENT = f"Could not send {REFRESH}"


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    with (
        servers.postgresql_server() as postgresql,
        servers.redis_server(folder) as redis,
        Installation(folder, DATABASE_URL=f"{postgresql.url}/postgres", REDIS_URL=redis.url) as site,
    ):
        yield Stack(site, postgresql, redis)


@pytest.fixture(scope="module")
def witness(stack):
    return Witness(stack.site, stack.recompute_from_scratch)


@pytest.fixture
def machine(witness):
    return witness.add_machine()


def test_a_new_worker_finishes_what_a_killed_one_was_storing(stack, witness, machine):
    with stack.writes_held(ASSESSMENTS):
        witness.report(machine, 6000)
        stack.wait_until_held()
        stack.worker.kill()
    witness.report(machine, 7000)
    assert witness.shown(machine) == (3, True)
    # These claims never run out, so only the start of a worker can free them.
    assert stack.sql("UPDATE reliability_stalemark SET claim = gen_random_uuid(), claimed_at = %s", at(10**6))

    stack.start_worker()

    witness.assert_whole()


def test_a_worker_that_loses_its_children_goes_on_and_takes_up_their_claims_later(stack, witness, machine):
    other = witness.add_machine()
    with stack.writes_held(ASSESSMENTS):
        witness.report(machine, 6000)
        stack.wait_until_held()
        for child in stack.worker.children:
            os.kill(child, signal.SIGKILL)
        stack.worker.wait_for("WorkerLostError|exited with 'signal 9")

    witness.report(other, 6000)
    assert witness.wait_until_fresh(other) == 4
    assert stack.let_claims_run_out()
    stack.deliver(REFRESH)

    witness.assert_whole()


def test_failures_are_recorded_without_redis_and_swept_up_once_it_is_back_empty(stack, witness, machine):
    with stack.site.celery("beat") as beat:
        beat.wait_for(REFRESH)
        unsent = stack.web.output.count(NOT_SENT)
        with stack.writes_held("core_idempotentrequest"):
            # Two runs occupy the worker, so the third message is in its hands, unacknowledged, when Redis goes.
            message = stack.deliver("cmms.core.tasks.tidy", times=3)
            stack.wait_until_held(2)
            wait_until(lambda: stack.worker.output.count(f"[{message}] received") == 3, "the third message")
            with stack.redis.stopped(signal.SIGKILL):
                stack.worker.wait_for("Cannot connect to redis")
                witness.report(machine, 6000, 6500)
                wait_until(lambda: stack.web.output.count(NOT_SENT) > unsent, "the message to be lost")
                assert witness.shown(machine) == (3, True)

        assert witness.wait_until_fresh(machine) == 5

    witness.report(machine, 7000)
    witness.assert_whole()


def test_nothing_waits_for_a_redis_that_hangs(stack, witness, machine):
    hours, unsent = range(5000, 7000, 100), stack.web.output.count(NOT_SENT)
    with stack.redis.process.frozen():
        witness.report(machine, *hours)
        # Requests that waited for Redis would each have given up on it before they were answered.
        assert stack.web.output.count(NOT_SENT) - unsent < len(hours)

        stack.site.python(
            f"from equipment.models import Equipment as E; plant.report(E.objects.get(code={machine!r}), 8000)"
        )
        witness.acknowledged.append((machine, at(8000)))
        wait_until(lambda: stack.web.output.count(NOT_SENT) > unsent, "the server to give up on its message")

    witness.report(machine, 9000)
    witness.assert_whole()


def test_the_first_request_after_a_restart_of_postgresql_succeeds(stack, witness, machine):
    hours = range(5000, 5700, 100)
    # A busy moment leaves the server many idle connections, all of which the restart then breaks.
    with ThreadPoolExecutor(len(hours)) as users, stack.writes_held(FAILURES):
        reports = users.map(lambda hour: witness.report(machine, hour), hours)
        wait_until(lambda: stack.held().count(FAILURES) == len(hours), "the requests to reach their inserts")
    list(reports)
    witness.assert_whole()
    with stack.postgresql.stopped(signal.SIGINT):
        pass

    witness.report(machine, 8000)

    witness.assert_whole()


def test_work_goes_on_after_postgresql_crashes_under_a_request_and_a_task(stack, witness, machine):
    api = stack.site.api
    failure = json.dumps({"equipment": machine, "occurred_at": at(8000).isoformat()}).encode()
    with ThreadPoolExecutor(1) as users, stack.writes_held(ASSESSMENTS):
        witness.report(machine, 7000)
        stack.wait_until_held()
        with stack.writes_held(FAILURES):
            cut_off = users.submit(fetch, f"{api.root}failures/", failure, api.headers)
            wait_until(lambda: FAILURES in stack.held(), "the request to reach its insert")
            with stack.postgresql.stopped(signal.SIGQUIT):
                pass
        status, text = cut_off.result()

    witness.report(machine, 8000)

    assert status == 503
    assert "database" in json.loads(text)["detail"]
    stack.let_claims_run_out()
    stack.deliver(REFRESH)
    witness.assert_whole()


def test_without_postgresql_every_request_is_told_to_try_again(stack, witness, machine):
    site = stack.site
    signed_in = {"Cookie": f"sessionid={'a' * 32}"}
    requests = {"/healthz": {}, "/api/v1/failures/": site.api.headers, "/failures/": signed_in}
    with stack.postgresql.stopped(signal.SIGINT), ThreadPoolExecutor(len(requests)) as users:
        message = stack.deliver(REFRESH)
        health, api, page = users.map(lambda path: fetch(site.url + path, headers=requests[path]), requests)
        stack.worker.wait_for(rf"\[{message}\] raised")

    assert (health[0], api[0], page[0]) == (503, 503, 503)
    assert "<h1>The database is not answering</h1>" in page[1]
    wait_until(lambda: fetch(f"{site.url}/healthz")[0] == 200, "the server to connect again")
    witness.report(machine, 6000)
    witness.assert_whole()


def test_tasks_that_are_delivered_twice_do_their_work_once(stack, witness, machine):
    api = stack.site.api
    with stack.writes_held(ASSESSMENTS):
        witness.report(machine, 5000)
        stack.wait_until_held()
        witness.report(machine, 5500)  # The held run has read its records already.
        message = stack.deliver(REFRESH, times=2)
        wait_until(lambda: len(stack.held()) == 2 or stack.endings(message), "a second run beside the first")
    stack.wait_until_done_twice(message)
    assert witness.wait_until_fresh(machine) == 5

    hours = range(6000, 7000, 100)
    job = witness.check_import(machine, hours)
    with stack.writes_held(FAILURES):
        witness.confirm_import(job, machine, hours)
        stack.wait_until_held()
        stack.wait_until_done_twice(stack.deliver("cmms.tabular.tasks.run_imports", times=2))
    assert witness.wait_for_import(job)["report"]["created"] == len(hours)
    witness.wait_until_fresh(machine)

    api.post("equipment", code="FAN", name="Fan", equipment_type=machine)
    api.post("plans", code="PM", name="Service", equipment="FAN", every=1, unit="year", starts_on="2099-01-01")
    stack.sql("UPDATE workorders_plan SET starts_on = current_date")
    assert api.list("work-orders") == []
    with stack.writes_held("workorders_workorder"):
        message = stack.deliver("workorders.tasks.raise_due", times=2)
        stack.wait_until_held(2)
    stack.wait_until_done_twice(message)

    assert len(api.list("work-orders")) == 1
    witness.assert_whole()


def test_a_population_whose_data_raises_holds_up_no_other(stack, witness, machine):
    other = witness.add_machine()
    stack.site.api.post("assumptions", equipment=machine, family="lognormal")
    witness.wait_until_fresh(machine)
    stack.sql("UPDATE reliability_assumptions SET family = 'no such law'")

    # The worker finds both changes waiting, and so takes them as one batch.
    with stack.worker.frozen():
        witness.report(machine, 6000)
        witness.report(other, 6000)

    assert witness.wait_until_fresh(other) == 4
    noted = "SELECT DISTINCT error FROM reliability_stalemark WHERE error <> ''"
    errors = wait_until(lambda: stack.sql(noted), "the error to be noted")
    assert ["BadData" in error for (error,) in errors] == [True]
    assert witness.shown(machine) == (3, True)

    stack.sql("UPDATE reliability_assumptions SET family = 'lognormal'")
    assert stack.let_claims_run_out()
    stack.deliver(REFRESH)
    witness.assert_whole()
