"""Settings come from the environment. With nothing set, the product runs embedded: see docs/operations.md."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import django_stubs_ext
import environ
from celery.schedules import crontab
from csp.constants import NONE, SELF, UNSAFE_INLINE
from django.core.exceptions import ImproperlyConfigured

from cmms import data_folder

django_stubs_ext.monkeypatch()
env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_folder.locate()

# The site

TIME_ZONE = env.str("CMMS_TIME_ZONE", "") or "UTC"
try:
    ZoneInfo(TIME_ZONE)
except (ZoneInfoNotFoundError, ValueError, OSError) as error:
    raise ImproperlyConfigured(f"CMMS_TIME_ZONE is {TIME_ZONE!r}. Give a name such as Europe/Bucharest.") from error
CURRENCY = env.str("CMMS_CURRENCY", "") or "EUR"
LANGUAGE_CODE = env.str("CMMS_LANGUAGE", "") or "en"
LANGUAGES = [("en", "English"), ("ro", "Română")]  # Each in its own words, for a reader who knows no other.
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "cmms.formats"
SITE_URL = env.str("CMMS_URL", "").rstrip("/")

# Security

DEBUG = env.bool("CMMS_DEBUG", False)
SECRET_KEY = env.str("CMMS_SECRET_KEY", "") or data_folder.secret(DATA_DIR, "secret-key")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("CMMS_ALLOWED_HOSTS", default=[])]
if SITE_URL:
    ALLOWED_HOSTS.append(urlsplit(SITE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https:")
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "style-src": [SELF, UNSAFE_INLINE],  # Plotly writes its own style elements.
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "cmms.core.views.accounts.attempted_username"
AXES_LOCKOUT_TEMPLATE = "core/accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = True

# Django

INSTALLED_APPS = [
    "cmms.core",
    "cmms.tabular",
    "equipment",
    "inventory",
    "workorders",
    "reliability",
    "cmms.demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "django_bootstrap5",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "lucide",
    "rest_framework",
    "simple_history",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "cmms.core.middleware.LanguageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "cmms.core.middleware.SignInRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "cmms.urls"
WSGI_APPLICATION = "cmms.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "cmms.core.templatetags.kit"],
        },
    }
]
MESSAGE_TAGS = {40: "danger"}  # Bootstrap's name for an error.
BOOTSTRAP5 = {"field_renderers": {"default": "cmms.core.forms.rendering.QuietFieldRenderer"}, "set_placeholder": False}
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}

# Files


def _package_folder(package: str, folder: str) -> Path:
    """A folder inside an installed package, found without importing the package."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ImproperlyConfigured(f"The package {package} is not installed.")
    return Path(spec.origin).parent / folder


STATIC_URL = "/static/"
STATICFILES_DIRS = [
    ASSET_DIR / "static",
    ("plotly", _package_folder("plotly", "package_data")),
    ("tomselect", _package_folder("django_tomselect", "static/django_tomselect")),
]
WHITENOISE_USE_FINDERS = True  # No collectstatic step: assets are served from the wheels that carry them.
WHITENOISE_MAX_AGE = 0 if DEBUG else 3600
MEDIA_ROOT = DATA_DIR / "attachments"
MAX_UPLOAD_BYTES = 25 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20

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
    DATABASES["default"].setdefault("OPTIONS", {})["pool"] = {"min_size": 1, "max_size": 12, "timeout": 10}
    DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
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
EMAIL_TIMEOUT = 10

# Celery

REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2.0} if REDIS_URL else {"polling_interval": 0.05}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# memory:// does not cross processes, so a process without a worker of its own does the work itself.
CELERY_TASK_ALWAYS_EAGER = not REDIS_URL
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # Keeps no file: the database remembers what is due.
CELERY_BEAT_SCHEDULE = {
    "pick up lost messages": {"task": "reliability.tasks.refresh", "schedule": 10, "options": {"expires": 10}},
    "run long studies": {"task": "reliability.tasks.run_studies", "schedule": 60, "options": {"expires": 60}},
    "run imports": {"task": "cmms.tabular.tasks.run_imports", "schedule": 15, "options": {"expires": 15}},
    "forget old uploads": {"task": "cmms.tabular.tasks.forget_old_files", "schedule": crontab(hour=3, minute=10)},
    "raise planned work": {"task": "workorders.tasks.raise_due", "schedule": crontab(minute="*/15")},
    "age what is in service": {"task": "reliability.tasks.age", "schedule": crontab(hour=2, minute=0)},
    "forget what has expired": {"task": "cmms.core.tasks.tidy", "schedule": crontab(hour=3, minute=0)},
}
if SENDS_MAIL:
    CELERY_BEAT_SCHEDULE["send the mail that is due"] = {
        "task": "cmms.core.tasks.mail_notifications",
        "schedule": 60,
        "options": {"expires": 60},
    }

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "cmms.core.api.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["cmms.core.api.authentication.RolePermission"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["cmms.core.api.parsers.BoundedJSONParser"],
    "DEFAULT_PAGINATION_CLASS": "cmms.core.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "cmms.core.api.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Proactive CMMS",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Records refer to each other, and lists are filtered, by code.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],  # Choices stay inline: many fields share a name, such as kind, but not its values.
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "deepLinking": True},
}
