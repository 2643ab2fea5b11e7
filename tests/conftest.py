import gc

import pytest
from django.db import connection
from rest_framework.test import APIClient

from cmms.core.models import Token
from cmms.core.security import counters
from cmms.core.services.users import tokens
from tests import plant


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


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    counters.shared().clear()


@pytest.fixture
def pump(db):
    """A machine commissioned at hour 0 and observed until hour 10,000."""
    return plant.add_machine("P-1", until=10_000)


@pytest.fixture
def admin(db):
    return plant.add_user("admin")


@pytest.fixture
def api_as(db):
    def make(user, **token_fields):
        client = APIClient()
        token = tokens.save(Token(user=user, name="Test", **token_fields), by=None)
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {token.secret}")
        return client

    return make


@pytest.fixture
def api(api_as, admin):
    """An API client with an administrator's token."""
    return api_as(admin)


@pytest.fixture
def pages_as(db, client):
    def sign_in(user):
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def pages(pages_as, admin):
    """A client for pages, signed in as an administrator."""
    return pages_as(admin)
