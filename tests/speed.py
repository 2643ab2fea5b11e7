"""A pytest plugin that takes away overheads which the product's tests would pay thousands of times."""

import gc

import pytest
from _pytest import runner
from django.db import connection


def pytest_collection_finish():
    # What is imported by now lives to the end, so the collector need not walk it again and again.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_runtest_protocol(item, nextitem):
    return runner.pytest_runtest_protocol(item, nextitem)


# CPython keeps frames in blocks of 16 kB, and maps and unmaps one whenever a call crosses a block's edge. One huge
# frame makes it allocate a block with room for all the calls of a test.
pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(co_stacksize=2**16)


@pytest.fixture(scope="session", autouse=True)
def _flush_by_deleting():
    """Django empties PostgreSQL's tables between tests with TRUNCATE, which rewrites every file and takes seconds."""

    def sql_flush(self, style, tables, **options):
        return [f"DELETE FROM {self.quote_name(table)}" for table in tables]

    with pytest.MonkeyPatch.context() as patch:
        if connection.vendor == "postgresql":
            patch.setattr(type(connection.ops), "sql_flush", sql_flush)
        yield
