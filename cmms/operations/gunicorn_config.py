"""For `gunicorn --config python:cmms.operations.gunicorn_config`. GUNICORN_CMD_ARGS overrides any of it."""

import os

wsgi_app = "cmms.wsgi:application"
bind = "0.0.0.0:8000"
# Each process has a pool of connections, and PostgreSQL allows 100 in all by default.
workers = int(os.environ.get("WEB_CONCURRENCY") or min(os.cpu_count() or 1, 4))
# With threads, a long export or analysis does not count as a hung process.
worker_class = "gthread"
threads = 4
control_socket_disable = True
