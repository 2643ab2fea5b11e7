"""Private PostgreSQL and Redis servers, so that no test touches one that holds somebody's data."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.system.processes import Process, free_port


@contextmanager
def postgresql():
    """Yields the server's URL, without a database."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if initdb is None:
        pytest.skip("PostgreSQL is not installed: no initdb was found")
    programs, port = Path(initdb).resolve().parent, free_port()
    # PostgreSQL refuses to run as root, and another user cannot enter pytest's own temporary folders.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="cmms-postgresql-") as folder:
        if user:
            shutil.chown(folder, user)
        options = {"cwd": folder, "user": user}
        cluster = ["--username=cmms", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync", "data"]
        subprocess.run([programs / "initdb", *cluster], check=True, **options)
        command = [programs / "postgres", "-D", "data", "-F", "-h", "127.0.0.1", "-p", str(port), "-k", ""]
        with Process(command, Path(folder, "log"), **options) as server:
            server.wait_for("ready to accept connections")
            try:
                yield f"postgres://cmms@127.0.0.1:{port}"
            finally:
                server.stop(signal.SIGINT)


@contextmanager
def redis(folder):
    """Yields the URL of an empty Redis."""
    if not shutil.which("redis-server"):
        pytest.skip("Redis is not installed: no redis-server on PATH")
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with Process(command, folder / "redis.log", cwd=folder) as server:
        server.wait_for("Ready to accept connections")
        yield f"redis://127.0.0.1:{port}/0"
