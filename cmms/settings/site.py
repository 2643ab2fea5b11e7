"""Site settings: the plant, its languages and its folders."""

from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured

from cmms import data_folder

django_stubs_ext.monkeypatch()
env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parents[1]
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_folder.locate()


TIME_ZONE = env.str("CMMS_TIME_ZONE", "") or "UTC"
try:
    ZoneInfo(TIME_ZONE)
except (ZoneInfoNotFoundError, ValueError, OSError):
    raise ImproperlyConfigured(f"CMMS_TIME_ZONE is {TIME_ZONE!r}. Give a name such as Europe/Bucharest.") from None
CURRENCY = env.str("CMMS_CURRENCY", "") or "EUR"
LANGUAGE_CODE = env.str("CMMS_LANGUAGE", "") or "en"
LANGUAGES = [("en", "English"), ("ro", "Română")]  # Each in its own words, for a reader who knows no other.
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "cmms.formats"
SITE_URL = env.str("CMMS_URL", "").rstrip("/")
DEBUG = env.bool("CMMS_DEBUG", False)
