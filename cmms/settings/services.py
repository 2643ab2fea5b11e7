"""The database, the mail server and the broker."""

import os
from email.utils import parseaddr
from typing import Any
from urllib.parse import unquote, urlsplit

from celery.schedules import crontab
from django.core.exceptions import ImproperlyConfigured

from cmms import redis_address
from cmms.settings.credentials import LOOPBACK, is_protected, read_secret
from cmms.settings.site import DATA_DIR, TIME_ZONE, env

# Advice multiplies many small matrices, for which threads cost more than they save. numpy reads this on import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Database

SQLITE_OPTIONS = {
    # A deferred transaction that turns into a write fails at once when another writer is active.
    "transaction_mode": "IMMEDIATE",
    "timeout": 60,
    "init_command": "PRAGMA journal_mode=WAL",
}
DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "cmms.sqlite3"}
}
if DATABASES["default"].get("ENGINE") == "django.db.backends.sqlite3":
    DATABASES["default"] |= {"OPTIONS": SQLITE_OPTIONS, "CONN_MAX_AGE": None}
elif DATABASES["default"].get("ENGINE") == "django.db.backends.postgresql":
    DATABASES["default"].setdefault("OPTIONS", {})["pool"] = {
        "min_size": 1,
        "max_size": 12,
        "timeout": 5,
        "reconnect_timeout": 5,
    }
    DATABASES["default"]["ENGINE"] = "cmms.core.postgresql"
else:
    raise ImproperlyConfigured("DATABASE_URL must begin with postgres:// or sqlite://.")

# Mail

SENDS_MAIL = bool(env.str("CMMS_EMAIL_URL", ""))
if SENDS_MAIL:
    try:
        _mail = urlsplit(env.str("CMMS_EMAIL_URL"))
        EMAIL_PORT = _mail.port or {"smtp+tls": 587, "smtp+ssl": 465}.get(_mail.scheme, 25)
    except ValueError:
        # The cause would print a part of the address, which may be its password.
        raise ImproperlyConfigured("CMMS_EMAIL_URL has a bad host or port. Percent-encode its password.") from None
    if _mail.scheme not in ("smtp", "smtp+tls", "smtp+ssl") or not _mail.hostname:
        raise ImproperlyConfigured("CMMS_EMAIL_URL must be smtp://, smtp+tls:// or smtp+ssl:// and then a host.")
    EMAIL_HOST = _mail.hostname
    EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = unquote(_mail.username or ""), unquote(_mail.password or "")
    EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+tls", _mail.scheme == "smtp+ssl"
    DEFAULT_FROM_EMAIL = env.str("CMMS_EMAIL_FROM", "")
    if "@" not in DEFAULT_FROM_EMAIL:
        raise ImproperlyConfigured("With CMMS_EMAIL_URL, set CMMS_EMAIL_FROM to an address such as cmms@example.com.")
    EMAIL_BACKEND = "cmms.core.smtp.Backend"
EMAIL_TIMEOUT = 10

EMAIL_TOKEN_URL = env.str("CMMS_EMAIL_TOKEN_URL", "")
EMAIL_CLIENT_ID = env.str("CMMS_EMAIL_CLIENT_ID", "")
EMAIL_CLIENT_SECRET = read_secret("CMMS_EMAIL_CLIENT_SECRET")
EMAIL_SCOPE = env.str("CMMS_EMAIL_SCOPE", "") or "https://outlook.office365.com/.default"
if SENDS_MAIL and any(_client := (EMAIL_TOKEN_URL, EMAIL_CLIENT_ID, EMAIL_CLIENT_SECRET)):
    if not all(_client):
        raise ImproperlyConfigured(
            "Set all of CMMS_EMAIL_TOKEN_URL, CMMS_EMAIL_CLIENT_ID and CMMS_EMAIL_CLIENT_SECRET."
        )
    if not is_protected(EMAIL_TOKEN_URL):
        raise ImproperlyConfigured("CMMS_EMAIL_TOKEN_URL must begin with https://.")
    if _mail.scheme == "smtp" and EMAIL_HOST not in LOOPBACK:
        raise ImproperlyConfigured("With CMMS_EMAIL_TOKEN_URL, CMMS_EMAIL_URL must be smtp+tls:// or smtp+ssl://.")
    if EMAIL_HOST_PASSWORD:
        raise ImproperlyConfigured("With CMMS_EMAIL_TOKEN_URL, leave the password out of CMMS_EMAIL_URL.")
    EMAIL_HOST_USER = EMAIL_HOST_USER or parseaddr(DEFAULT_FROM_EMAIL)[1]
    if "@" not in EMAIL_HOST_USER or not EMAIL_HOST_USER.isascii():
        raise ImproperlyConfigured("The user in CMMS_EMAIL_URL must be a mailbox, such as cmms%40example.com.")

# Celery

REDIS_URL = RATE_LIMIT_REDIS_URL = ""
CELERY_BROKER_URL = "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.05}
if env.str("REDIS_URL", ""):
    _redis = redis_address.parse(env.str("REDIS_URL"))
    REDIS_URL, RATE_LIMIT_REDIS_URL, CELERY_BROKER_URL = _redis.client_url, _redis.limits_url, _redis.broker_url
    CELERY_BROKER_USE_SSL = _redis.tls
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2.0, "socket_timeout": 2.0} | _redis.broker_options
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# memory:// does not cross processes, so a process without a worker of its own does the work itself.
CELERY_TASK_ALWAYS_EAGER = not REDIS_URL
if DATABASES["default"]["ENGINE"] == "cmms.core.postgresql":
    # Celery would close a process's whole pool after each task, and a new session plans its first queries slowly.
    CELERY_DB_REUSE_MAX = 1000
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULER = "cmms.operations.pulses:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "pick up lost messages": {"task": "reliability.tasks.refresh", "schedule": 10, "options": {"expires": 10}},
    "run long studies": {"task": "reliability.tasks.run_studies", "schedule": 60, "options": {"expires": 60}},
    "propose weeks": {"task": "reliability.tasks.propose_weeks", "schedule": 15, "options": {"expires": 15}},
    "run imports": {"task": "cmms.tabular.tasks.run_imports", "schedule": 15, "options": {"expires": 15}},
    "send webhooks": {"task": "cmms.webhooks.tasks.deliver", "schedule": 10, "options": {"expires": 10}},
    "forget old deliveries": {"task": "cmms.webhooks.tasks.forget_old_deliveries", "schedule": crontab(20, 3)},
    "forget old uploads": {"task": "cmms.tabular.tasks.forget_old_files", "schedule": crontab(hour=3, minute=10)},
    "raise planned work": {"task": "workorders.tasks.raise_due", "schedule": crontab(minute="*/15")},
    "tell storekeepers": {
        "task": "workorders.counter.notices.tell_storekeepers",
        "schedule": 60,
        "options": {"expires": 60},
    },
    "tell of warranties": {"task": "workorders.tasks.tell_of_warranties", "schedule": crontab(minute=25)},
    "add up the year's costs": {"task": "reliability.budgets.year_costs.keep_fresh", "schedule": crontab(minute=40)},
    "open root-cause analyses": {"task": "reliability.causes.opening.open_due", "schedule": crontab(minute="*/5")},
    "age what is in service": {"task": "reliability.tasks.age", "schedule": crontab(hour=2, minute=0)},
    "forget what has expired": {"task": "cmms.core.tasks.tidy", "schedule": crontab(hour=3, minute=0)},
}
if SENDS_MAIL:
    CELERY_BEAT_SCHEDULE["mail the reports"] = {
        "task": "reliability.tasks.mail_reports",
        "schedule": 60,
        "options": {"expires": 60},
    }
    CELERY_BEAT_SCHEDULE["send the mail that is due"] = {
        "task": "cmms.core.tasks.mail_notifications",
        "schedule": 60,
        "options": {"expires": 60},
    }
