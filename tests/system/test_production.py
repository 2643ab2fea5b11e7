"""End-to-end tests through PostgreSQL, Redis and Celery's own processes."""

import pytest

from tests.system import pump


def start_worker(site):
    """Start a worker and wait for its start-up work, so that any later work comes from a later message."""
    worker = site.celery("worker", "--pool", "prefork", "--concurrency", "2")
    for task in ("age", "refresh"):
        worker.wait_for(rf"reliability\.tasks\.{task}\S+ succeeded")
    return worker


def test_a_posted_failure_reaches_a_worker_process(production_site):
    site = production_site
    site.serve()
    worker = start_worker(site)
    pump.register(site.api)

    pump.report(site.api, 1000, 2500, 4500, 6000, 8200)

    assessment = pump.assessment(site.api)
    assert (assessment["failures"], assessment["mtbf"], assessment["mttr"]) == pytest.approx((5, 1990, 10))
    assert assessment["life"]["shape"] > 1
    assert worker.stop() == 0
    assert "Traceback" not in worker.output
    assert not (site.data / "cmms.sqlite3").exists()


def test_the_sweep_picks_up_a_lost_message(production_site):
    site = production_site
    site.serve()
    start_worker(site)
    site.python("plant.add_machine('P-1', until=10_000)", REDIS_URL="")
    pump.lose_a_message(site)
    (waiting,) = site.api.list("assessments", scope="equipment")
    assert (waiting["stale"], waiting["failures"]) == (True, 0)

    site.celery("beat")

    assert pump.assessment(site.api)["failures"] == 1
    assert list(site.working_directory.iterdir()) == []
