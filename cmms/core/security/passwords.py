"""One-time links with which a user chooses a password."""

from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.core.services.users import users


def give_link(user: User, *, by: User | None) -> str:
    """Create a password link and return its path. Its holder can take the account, so the history says who made it."""
    if not user.is_active:
        raise RuleBroken(_("%(user)s is inactive, so a link would not work.") % {"user": user.username})
    users.save(user, by=by, reason=_("Password link made"))
    uid = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("choose-password", args=[uid, default_token_generator.make_token(user)])
