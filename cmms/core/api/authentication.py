from typing import Any

from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission

from cmms.core.models import Token, User


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = Token.objects.select_related("user").filter(digest=Token.digest_of(key)).first()
        if token is None or not token.user.is_active:
            raise AuthenticationFailed(_("The token is unknown or has been revoked."))
        if token.has_expired:
            raise AuthenticationFailed(_("The token has expired."))
        return token.user, token


class RolePermission(BasePermission):
    """Lets in the roles that the view names. A read-only token may call only what stores nothing."""

    def has_permission(self, request: Any, view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        stores = request.method not in SAFE_METHODS and not getattr(view, "stores_nothing", False)
        if stores and request.auth and request.auth.read_only:
            self.message = _("This token is read-only.")
            return False
        self.message = _("The role “%(role)s” may not do this.") % {"role": request.user.role}
        return request.user.role in view.permitted_roles()
