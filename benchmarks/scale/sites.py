"""A plant on PostgreSQL, with gunicorn, a Redis and workers of its own."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg
import urllib3

# A superuser's address of the server, on which the benchmark makes its own databases.
SERVER = os.environ.get("BENCH_POSTGRES_URL", "postgres://")
PROGRAMS = Path(sys.executable).parent


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def _running(*command: Any, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


class Site(ExitStack):
    """A benchmark installation. Its database is kept for the next run: drop it after a change of the schema."""

    def __init__(self, machines: int) -> None:
        super().__init__()
        self.machines, self.port, redis_port = machines, _free_port(), _free_port()
        folder, name = self.enter_context(tempfile.TemporaryDirectory()), f"cmms_bench_{machines}"
        self.enter_context(_running("redis-server", "--bind", "127.0.0.1", "--port", redis_port, "--save", ""))
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "cmms.settings",
            "DATABASE_URL": f"{SERVER}/{name}",
            "REDIS_URL": f"redis://127.0.0.1:{redis_port}/0",
            "CMMS_DATA_DIR": folder,
        }
        self.is_new = False
        with (
            psycopg.connect(f"{SERVER}/postgres", autocommit=True) as server,
            suppress(psycopg.errors.DuplicateDatabase),
        ):
            server.execute(f"CREATE DATABASE {name}")
            self.is_new = True
        self.database = self.enter_context(psycopg.connect(f"{SERVER}/{name}", autocommit=True))
        self.http = urllib3.HTTPConnectionPool("127.0.0.1", self.port, maxsize=50, retries=False, timeout=60)
        self.run("cmms", "migrate")
        if self.is_new:
            self.inside("fill", machines // 100)
        self.facts = json.loads(self.inside("describe"))

    def run(self, program: str, *arguments: Any) -> str:
        command = [str(PROGRAMS / program), *map(str, arguments)]
        return subprocess.run(command, env=self.environment, check=True, stdout=subprocess.PIPE, text=True).stdout

    def inside(self, *arguments: Any) -> str:
        return self.run("python", "-m", "benchmarks.scale.plants", *arguments)

    def worker(self, processes: int) -> Any:
        command = ("-A", "cmms", "worker", "--concurrency", processes, "--without-mingle", "--without-gossip")
        return _running(PROGRAMS / "celery", *command, env=self.environment | {"C_FORCE_ROOT": "1"})

    def serve(self) -> None:
        options = ("--bind", f"127.0.0.1:{self.port}", "--workers", 2, "--threads", 4, "--log-level", "warning")
        self.enter_context(
            _running(PROGRAMS / "gunicorn", "cmms.wsgi", *options, "--keep-alive", 600, env=self.environment)
        )
        while True:
            with suppress(urllib3.exceptions.HTTPError):
                self.http.request("GET", "/healthz")
                return
            time.sleep(0.2)

    def page(self, user: str, path: str) -> Any:
        return self.http.request("GET", path, headers={"Cookie": f"sessionid={self.facts['sessions'][user]}"})

    def api(self, path: str, body: Any = None) -> Any:
        return self.http.request("POST" if body else "GET", f"/api/v1/{path}", json=body, headers=self.facts["headers"])

    def stale_marks(self) -> int:
        return next(self.database.execute("SELECT count(*) FROM reliability_stalemark"))[0]

    def settle(self) -> None:
        while self.stale_marks():
            time.sleep(0.25)
