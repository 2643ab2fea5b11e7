"""Apps, templates, static files and uploads."""

from importlib.util import find_spec
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from cmms.settings.site import ASSET_DIR, DATA_DIR, DEBUG

INSTALLED_APPS = [
    "cmms.core",
    "cmms.tabular",
    "equipment",
    "inventory",
    "workorders",
    "reliability",
    "cmms.webhooks",
    "cmms.operations",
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
# Each process keeps the parts of a page that change only with the code. While templates are edited, it keeps none.
CACHES = {
    "default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
    "template_fragments": {
        "BACKEND": f"django.core.cache.backends.{'dummy.DummyCache' if DEBUG else 'locmem.LocMemCache'}",
        "LOCATION": "fragments",
    },
}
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
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "cmms.core.static_files.ReleaseStorage"},
}
WHITENOISE_USE_FINDERS = True  # No collectstatic step: assets are served from the wheels that carry them.
WHITENOISE_MAX_AGE = 0 if DEBUG else 3600
MEDIA_ROOT = DATA_DIR / "attachments"
MAX_UPLOAD_BYTES = 25 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20
