"""A pytest plugin that takes away overheads which the product's tests would pay thousands of times."""

import gc

import pytest
from django.db import connection


def pytest_collection_finish():
    # What is imported by now lives to the end, so the collector need not walk it again and again.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def _flush_by_deleting():
    """Django empties PostgreSQL's tables between tests with TRUNCATE, which rewrites every file and takes seconds."""

    def sql_flush(self, style, tables, **options):
        return [f"DELETE FROM {self.quote_name(table)}" for table in tables]

    with pytest.MonkeyPatch.context() as patch:
        if connection.vendor == "postgresql":
            patch.setattr(type(connection.ops), "sql_flush", sql_flush)
        yield
