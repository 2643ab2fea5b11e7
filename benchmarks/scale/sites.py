"""A plant on PostgreSQL, with gunicorn, a Redis and workers of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
import psycopg
import urllib3

from benchmarks.processes import free_port, running, wait_until_served

# A superuser's address of the server, on which the benchmark makes its own databases.
SERVER = os.environ.get("BENCH_POSTGRES_URL", "postgres://")
CHECKOUT = Path(__file__).resolve().parents[2]


class Version(NamedTuple):
    name: str
    programs: Path
    source: Path


TODAY = Version("this checkout", Path(sys.executable).parent, CHECKOUT)
RELEASE = Version("the release", CHECKOUT / ".venv-released/bin", CHECKOUT / ".venv-released/source")


def p95(seconds: Any) -> float:
    """In milliseconds."""
    return 1000 * float(np.percentile(seconds, 95))


def _on_the_server(statement: str, *values: str) -> list[Any]:
    with psycopg.connect(f"{SERVER}/postgres", autocommit=True) as server:
        cursor = server.execute(statement, values)
        return cursor.fetchall() if cursor.description else []


class Site(ExitStack):
    """An installation of one version on the database `cmms_bench_NAME`."""

    def __init__(self, name: str, version: Version) -> None:
        super().__init__()
        self.name, self.version, self.database_name, redis_port = name, version, f"cmms_bench_{name}", free_port()
        self.enter_context(running("redis-server", "--bind", "127.0.0.1", "--port", redis_port, "--save", ""))
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "cmms.settings",
            "PYTHONPATH": str(version.source),
            "DATABASE_URL": f"{SERVER}/{self.database_name}",
            "REDIS_URL": f"redis://127.0.0.1:{redis_port}/0",
            "CMMS_DATA_DIR": self.enter_context(tempfile.TemporaryDirectory()),
        }

    @classmethod
    def filled(cls, name: str, machines: int, version: Version) -> Self:
        """The plant that a version makes for itself. Its database is kept for the next run."""
        site = cls(name, version)
        is_new = not _on_the_server("SELECT 1 FROM pg_database WHERE datname = %s", site.database_name)
        if is_new:
            _on_the_server(f"CREATE DATABASE {site.database_name}")
        site.run("cmms", "migrate")
        if is_new:
            site.inside("fill", machines // 100)
            site.run("cmms", "recompute")
            with site.worker(2):
                site.settle()
            site.tidy()
        return site

    @classmethod
    def upgraded(cls, released: "Site") -> Self:
        """A fresh copy of the release's plant, migrated by this checkout."""
        site = cls("upgraded", TODAY)
        _on_the_server(f"DROP DATABASE IF EXISTS {site.database_name}")
        _on_the_server(f"CREATE DATABASE {site.database_name} TEMPLATE {released.database_name} STRATEGY file_copy")
        began = time.perf_counter()
        site.run("cmms", "migrate")
        print(f"The upgrade took {time.perf_counter() - began:.0f} s")
        with site.worker(2):
            site.settle()
        for each in (released, site):
            each.tidy()
        return site

    @cached_property
    def facts(self) -> dict[str, Any]:
        return json.loads(self.inside("describe-upgraded" if self.name == "upgraded" else "describe"))

    @cached_property
    def _database(self) -> psycopg.Connection[Any]:
        return self.enter_context(psycopg.connect(self.environment["DATABASE_URL"], autocommit=True))

    def query(self, statement: str) -> psycopg.Cursor[Any]:
        return self._database.execute(statement)

    def run(self, program: str, *arguments: Any) -> str:
        command = [str(self.version.programs / program), *map(str, arguments)]
        options: dict[str, Any] = {"env": self.environment, "cwd": self.version.source, "stdout": subprocess.PIPE}
        return subprocess.run(command, check=True, text=True, **options).stdout

    def inside(self, *arguments: Any) -> str:
        return self.run("python", "-m", "benchmarks.scale.plants", *arguments)

    def _start(self, program: str, *arguments: Any) -> Any:
        environment = self.environment | {"C_FORCE_ROOT": "1"}
        return running(self.version.programs / program, *arguments, env=environment, cwd=self.version.source)

    def worker(self, processes: int, *options: Any) -> Any:
        options += ("--concurrency", processes, "--without-mingle", "--without-gossip")
        return self._start("celery", "-A", "cmms", "worker", *options)

    @cached_property
    def _http(self) -> urllib3.HTTPConnectionPool:
        """Starts gunicorn, and waits until it answers."""
        port = free_port()
        options = ("--bind", f"127.0.0.1:{port}", "--workers", 2, "--threads", 4, "--log-level", "warning")
        self.enter_context(self._start("gunicorn", "cmms.wsgi", *options, "--keep-alive", 600))
        wait_until_served(port)
        return urllib3.HTTPConnectionPool("127.0.0.1", port, maxsize=50, retries=False, timeout=60)

    def page(self, user: str, path: str) -> Any:
        return self._http.request("GET", path, headers={"Cookie": f"sessionid={self.facts['sessions'][user]}"})

    def api(self, path: str, body: Any = None) -> Any:
        method, headers = "POST" if body else "GET", self.facts["headers"]
        return self._http.request(method, f"/api/v1/{path}", json=body, headers=headers)

    def stale_marks(self) -> int:
        return next(self.query("SELECT count(*) FROM reliability_stalemark"))[0]

    def settle(self) -> None:
        while self.stale_marks():
            time.sleep(0.25)

    def warm_up(self, pages: list[list[str]]) -> None:
        """Do what a running plant has done long ago: sweep the plans, and open each page."""
        with self.worker(1):
            self.inside("sweep")
            self.settle()
            for user, path in pages:
                self.page(user, path)
            self.settle()
        self.tidy()

    def tidy(self) -> None:
        """Autovacuum may be off, or late."""
        self.query("VACUUM ANALYZE")
