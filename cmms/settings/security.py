"""Authentication, lockouts, rate limits and browser security headers."""

from ipaddress import ip_network
from urllib.parse import urlsplit

from csp.constants import NONE, SELF, UNSAFE_INLINE
from django.core.exceptions import ImproperlyConfigured

from cmms import data_folder
from cmms.settings.site import DATA_DIR, SITE_URL, env

SECRET_KEY = env.str("CMMS_SECRET_KEY", "") or data_folder.secret(DATA_DIR, "secret-key")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("CMMS_ALLOWED_HOSTS", default=[])]
if SITE_URL:
    ALLOWED_HOSTS.append(urlsplit(SITE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_ENGINE = "cmms.core.session_store"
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
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 4 * 3600
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "cmms.core.views.accounts.attempted_username"
AXES_LOCKOUT_TEMPLATE = "core/accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_ENABLE_RETRY_AFTER_HEADER = True
AXES_CLIENT_IP_CALLABLE = "cmms.core.security.addresses.client_address"
# A refused single sign-on comes by GET and has no name, so it would lock out everyone at its address.
AXES_NEVER_LOCKOUT_GET = True

try:
    TRUSTED_PROXIES = [
        ip_network(proxy.strip(), strict=False) for proxy in env.list("CMMS_TRUSTED_PROXIES", default=[])
    ]
except ValueError as _error:
    raise ImproperlyConfigured(f"CMMS_TRUSTED_PROXIES: {_error}.") from None


def _rate(variable: str, default: int) -> int:
    text = env.str(variable, "") or str(default)
    if not text.isdecimal():
        raise ImproperlyConfigured(f"{variable} is {text!r}. Give a number of requests a minute, or 0 for no limit.")
    return int(text)


RATE_LIMITS = {
    "user": _rate("CMMS_USER_RATE_LIMIT", 20_000),
    "token": _rate("CMMS_TOKEN_RATE_LIMIT", 20_000),
    **dict.fromkeys(["bad passwords", "bad tokens", "bad links", "bad labels"], _rate("CMMS_GUESS_RATE_LIMIT", 30)),
    "schemas": 20,
    "single sign-ons": 300,
    "resets from an address": 20,
    "resets to a mailbox": 3,
    "reports from an address": 30,
    "reports on a label": 10,
}
PUBLIC_REPORTS = env.bool("CMMS_PUBLIC_REPORTS", False)
MAX_REQUEST_BYTES = 100 * 2**20  # The largest table that can be imported.

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "cmms.core.static_files.StaticFilesMiddleware",
    "csp.middleware.CSPMiddleware",
    "cmms.core.middleware.SiteMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "cmms.core.security.sizes.BodySizeMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "cmms.core.middleware.LanguageMiddleware",
    "cmms.core.security.rates.RateLimitMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "cmms.core.middleware.SignInRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
