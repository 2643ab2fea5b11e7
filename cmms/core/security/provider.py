"""OpenID provider discovery, and the library's settings that follow from it."""

from functools import cache
from typing import Any

import requests
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from mozilla_django_oidc.utils import import_from_settings

ENDPOINTS = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}


class Unavailable(Exception):
    """The provider cannot be reached, or is not the one that the settings name."""


@cache
def describe(issuer: str) -> dict[str, Any]:
    """Fetch the discovery document.

    This waits for the first sign-on, so that the server starts, and passwords work, while the provider is down.
    """
    try:
        answer = requests.get(f"{issuer.rstrip('/')}/.well-known/openid-configuration", timeout=settings.OIDC_TIMEOUT)
        answer.raise_for_status()
        described = answer.json()
    except requests.RequestException as error:
        raise Unavailable(str(error)) from error
    if not isinstance(described, dict) or not all(name in described for name in ("issuer", *ENDPOINTS.values())):
        raise Unavailable(f"{answer.url} does not describe an OpenID provider.")
    if described["issuer"] != issuer:
        raise Unavailable(f"It calls itself {described['issuer']!r}, and CMMS_OIDC_ISSUER is {issuer!r}.")
    return described


def setting(name: str, *default: Any) -> Any:
    if name in ENDPOINTS:
        return describe(settings.OIDC_ISSUER)[ENDPOINTS[name]]
    if name == "OIDC_OP_USER_ENDPOINT":
        return describe(settings.OIDC_ISSUER).get("userinfo_endpoint")
    if name == "OIDC_TOKEN_USE_BASIC_AUTH":
        methods = describe(settings.OIDC_ISSUER).get("token_endpoint_auth_methods_supported")
        return not methods or "client_secret_basic" in methods
    return import_from_settings(name, *default)


def return_address(request: HttpRequest) -> str:
    """The callback URL. It prefers SITE_URL: behind a proxy the request may not know the site's scheme and name."""
    path = reverse(settings.OIDC_AUTHENTICATION_CALLBACK_URL)
    return settings.SITE_URL + path if settings.SITE_URL else request.build_absolute_uri(path)
