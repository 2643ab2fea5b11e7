"""An https address means that a reverse proxy ends TLS, sets X-Forwarded-Proto, and is the only way in."""

from urllib.parse import urlsplit

from cmms.settings.site import SITE_URL

if SITE_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz\Z"]  # Health checks do not pass the proxy.
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Joining the browsers' preload list binds a whole domain for good. That is for its owner to choose, at the proxy.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]
