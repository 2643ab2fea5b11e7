import sqlite3
from contextlib import closing

import pytest
from django.db import OperationalError
from psycopg import errors

from cmms.core.views.faults import server_error


def answer_to(cause, request):
    try:
        raise OperationalError from cause
    except OperationalError:
        return server_error(request)


@pytest.mark.parametrize(("statement", "status"), [("BEGIN IMMEDIATE", 503), ("SELECT * FROM nowhere", 500)])
def test_sqlite_is_worth_another_try_only_when_it_is_busy(tmp_path, rf, statement, status):
    with closing(sqlite3.connect(tmp_path / "db")) as writer, closing(sqlite3.connect(tmp_path / "db", 0)) as other:
        writer.execute("BEGIN IMMEDIATE")
        with pytest.raises(sqlite3.OperationalError) as raised:
            other.execute(statement)

    assert answer_to(raised.value, rf.get("/")).status_code == status


@pytest.mark.parametrize(
    ("cause", "status", "retry"),
    [(errors.AdminShutdown, 503, "5"), (errors.DeadlockDetected, 503, "5"), (errors.ProgramLimitExceeded, 500, None)],
)
def test_postgresql_is_worth_another_try_only_when_its_error_will_pass(rf, cause, status, retry):
    answer = answer_to(cause(), rf.get("/api/v1/failures/"))

    assert (answer.status_code, answer.get("Retry-After")) == (status, retry)
