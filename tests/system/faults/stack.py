"""A running installation on PostgreSQL and Redis, with the means to stop its work at a known place."""

import re
import uuid
from contextlib import closing, contextmanager

import psycopg
from celery import Celery
from kombu import Connection

from tests.system.processes import wait_until

REFRESH = "reliability.tasks.refresh"
MARK_EVERYTHING = """
INSERT INTO reliability_stalemark (subject, marked_at, is_routine, error)
SELECT 'equipment:' || id, now(), false, '' FROM equipment_equipment
UNION SELECT 'type:' || id, now(), false, '' FROM equipment_equipmenttype
"""


class Stack:
    """The installation's processes. No beat runs, so that nothing happens but what a test sets off."""

    def __init__(self, site, postgresql, redis):
        self.site, self.postgresql, self.redis = site, postgresql, redis
        self._celery = Celery(broker=redis.url, set_as_current=False, fixups=[])
        self.web = site.serve()
        self.start_worker()

    def start_worker(self):
        self.worker = self.site.celery("worker", "--pool", "prefork", "--concurrency", "2")
        self.worker.wait_for(rf"{REFRESH}\S+ succeeded")

    def sql(self, statement, *values):
        with self._connect(autocommit=True) as connection:
            cursor = connection.execute(statement, values)
            return cursor.fetchall() if cursor.description else cursor.rowcount

    @contextmanager
    def writes_held(self, table):
        """Block writes to the table, so that a writer waits in mid-transaction. Reading goes on."""
        with closing(self._connect()) as connection:
            connection.execute(f"LOCK TABLE {table} IN EXCLUSIVE MODE")
            yield

    def held(self):
        """For each transaction that waits for a lock, the table, or None if it waits for a row."""
        return [table for (table,) in self.sql("SELECT relation::regclass::text FROM pg_locks WHERE NOT granted")]

    def wait_until_held(self, count=1):
        wait_until(lambda: len(self.held()) >= count, f"{count} transactions to wait for a lock")

    def let_claims_run_out(self):
        """Age the claims on stale marks by an hour. Returns how many marks were claimed."""
        return self.sql(
            "UPDATE reliability_stalemark SET claimed_at = claimed_at - interval '1 hour' WHERE claim IS NOT NULL"
        )

    def deliver(self, task, times=1):
        """Put one message on the queue, so many times. Returns its id."""
        message = str(uuid.uuid4())
        with Connection(self.redis.url) as connection:
            for _ in range(times):
                self._celery.send_task(task, task_id=message, connection=connection, ignore_result=True)
        return message

    def endings(self, message):
        return re.findall(rf"\[{message}\] (succeeded|raised)", self.worker.output)

    def wait_until_done_twice(self, message):
        wait_until(lambda: len(self.endings(message)) == 2, f"both runs of {message}")
        assert self.endings(message) == ["succeeded", "succeeded"]

    def recompute_from_scratch(self):
        self.sql("DELETE FROM reliability_assessment")
        self.sql(MARK_EVERYTHING)
        self.deliver(REFRESH)
        wait_until(lambda: not self.sql("SELECT id FROM reliability_stalemark"), "the recompute")

    def _connect(self, **options):
        return psycopg.connect(self.site.environment["DATABASE_URL"], **options)
