"""End-to-end tests through PostgreSQL, Redis and Celery's own processes."""

import psycopg
import pytest

from tests.system import pump

PLANNER = "SELECT current_setting('jit'), current_setting('join_collapse_limit')"
READ_IN_CHUNKS = """
from equipment.models import Failure
print(len(list(Failure.objects.iterator(chunk_size=1))))
"""
COUNT_PREPARED = """
from django.db import connection
cursor = connection.cursor()
print(sum(cursor.execute("SELECT count(*) FROM pg_prepared_statements").fetchone()[0] for _session in range(20)))
"""


def start_worker(site):
    """Start a worker and wait for its start-up work, so that any later work comes from a later message."""
    worker = site.celery("worker", "--pool", "prefork", "--concurrency", "2")
    for task in ("age", "refresh"):
        worker.wait_for(rf"reliability\.tasks\.{task}\S+ succeeded")
    return worker


def sessions_of_worker(site):
    with psycopg.connect(site.environment["DATABASE_URL"]) as session:
        named = "SELECT pid FROM pg_stat_activity WHERE application_name = 'worker' AND datname = current_database()"
        return set(session.execute(named))


def test_a_posted_failure_reaches_a_worker_process_through_pgbouncer(production_site, pgbouncer_url, postgresql_url):
    site = production_site
    site.environment["DATABASE_URL"] = pgbouncer_url
    site.serve()
    worker = start_worker(site)
    pump.register(site.api)

    pump.report(site.api, 1000, 2500, 4500, 6000, 8200)

    assessment = pump.assessment(site.api)
    assert (assessment["failures"], assessment["mtbf"], assessment["mttr"]) == pytest.approx((5, 1990, 10))
    assert assessment["life"]["shape"] > 1
    assert site.python(READ_IN_CHUNKS + COUNT_PREPARED).split() == ["5", "0"]
    with psycopg.connect(postgresql_url) as new_session:
        assert new_session.execute(PLANNER).fetchone() == ("off", "4")
    assert worker.stop() == 0
    assert "Traceback" not in worker.output
    assert not (site.data / "cmms.sqlite3").exists()


def test_the_sweep_picks_up_a_lost_message(production_site):
    site = production_site
    site.serve()
    site.environment["PGAPPNAME"] = "worker"
    start_worker(site)
    del site.environment["PGAPPNAME"]
    first_sessions = sessions_of_worker(site)
    show_planner = f"from django.db import connection; print(*connection.cursor().execute({PLANNER!r}).fetchone())"
    add_machine = "plant.add_machine('P-1', until=10_000)"
    planner = site.python(f"{add_machine}; {show_planner}", REDIS_URL="", PGOPTIONS="-c join_collapse_limit=6")
    assert planner.split() == ["off", "6"]
    pump.lose_a_message(site)
    (waiting,) = site.api.list("assessments", scope="equipment")
    assert (waiting["stale"], waiting["failures"]) == (True, 0)

    site.celery("beat")

    assert pump.assessment(site.api)["failures"] == 1
    assert first_sessions & sessions_of_worker(site), "The worker connects anew for each task."
    assert list(site.working_directory.iterdir()) == []
