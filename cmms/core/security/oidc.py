"""mozilla-django-oidc's backend, with the checks that it leaves to its user."""

import logging
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import SuspiciousOperation
from mozilla_django_oidc.auth import OIDCAuthenticationBackend

from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.core.security import identities, provider

logger = logging.getLogger(__name__)

CLOCK_SKEW_SECONDS = 60


class Backend(OIDCAuthenticationBackend):
    get_settings = staticmethod(provider.setting)
    # The library's `get_user` keeps the session of a user who was made inactive.
    get_user = ModelBackend.get_user

    def __init__(self) -> None:
        """Skip the library's setup.

        Django builds a backend per request, so only `authenticate` may ask the provider.
        """

    def authenticate(self, request: Any, **credentials: Any) -> User | None:
        # Django offers password sign-ins here too, and the library would take a code from their address unchecked.
        if not credentials.get("nonce"):
            return None
        super().__init__()
        try:
            return super().authenticate(request, **credentials)
        except requests.RequestException as error:
            raise provider.Unavailable(str(error)) from error
        except (jwt.PyJWTError, SuspiciousOperation, KeyError) as error:
            logger.warning("The provider's token was refused: %r", error)
            return None

    def get_token(self, payload: dict[str, Any]) -> dict[str, Any]:
        return super().get_token(payload | {"redirect_uri": provider.return_address(self.request)})

    def retrieve_matching_jwk(self, token: str) -> jwt.PyJWK:
        """Find the signing key. A provider with one key may omit `kid`, which the library expects."""
        if "kid" in jwt.get_unverified_header(token):
            return super().retrieve_matching_jwk(token)
        keys = jwt.PyJWKSet.from_dict(requests.get(self.OIDC_OP_JWKS_ENDPOINT, timeout=settings.OIDC_TIMEOUT).json())
        return keys.keys[0]

    def get_payload_data(self, token: str, key: Any) -> dict[str, Any]:
        """Decode the token, and check its issuer and audience, which the library does not."""
        claims = jwt.decode(
            token,
            key,
            algorithms=[settings.OIDC_RP_SIGN_ALGO],
            issuer=settings.OIDC_ISSUER,
            audience=settings.OIDC_RP_CLIENT_ID,
            leeway=CLOCK_SKEW_SECONDS,
            options={"require": ["exp", "sub"]},
        )
        if not claims["sub"] or claims.get("azp", settings.OIDC_RP_CLIENT_ID) != settings.OIDC_RP_CLIENT_ID:
            raise jwt.InvalidTokenError("It names nobody, or was given to another client.")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User | None:
        subject = payload["sub"]
        if user := identities.known_user(subject):
            return user
        claims = payload
        if "email_verified" not in claims and self.OIDC_OP_USER_ENDPOINT:
            claims = self.get_userinfo(access_token, id_token, payload)
            if claims["sub"] != subject:
                raise SuspiciousOperation("The provider described another account.")
        try:
            return identities.adopt(subject, claims)
        except RuleBroken as error:
            logger.warning("Single sign-on was refused to %r: %s", subject, error)
            return None
