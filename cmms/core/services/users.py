from collections.abc import Iterator, Sequence

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Q
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from cmms.core.access import ADMINS, Role
from cmms.core.errors import Problem, RuleBroken
from cmms.core.models import Token, User
from cmms.core.services.records import Change, RecordService


class UserService(RecordService[User]):
    def complete(self, change: Change[User]) -> None:
        change.record.username = User.normalize_username(change.record.username)
        if not change.record.password:
            change.record.set_unusable_password()
        if change.touches("sso_subject"):
            change.record.sso_issuer = settings.OIDC_ISSUER if change.record.sso_subject else ""

    def check(self, change: Change[User]) -> None:
        user = change.record
        limits = user.pending_links.get("locations", user.locations.all() if user.pk else ())
        if user.role in ADMINS and limits:
            raise RuleBroken(_("An administrator cannot be limited to locations."), field="locations")
        if user.sso_subject and change.touches("sso_subject"):
            if not user.sso_issuer:
                raise RuleBroken(_("Single sign-on is not set up."), field="sso_subject")
            if User.objects.filter(sso_issuer=user.sso_issuer, sso_subject=user.sso_subject).exists():
                raise RuleBroken(_("Another user has this ID."), field="sso_subject")

    def explain(self, change: Change[User]) -> str:
        return _("New password") if change.before and change.touches("password") else ""

    def check_together(self, changes: Sequence[Change[User]]) -> Iterator[Problem]:
        leaving = [c.record for c in changes if c.before and _administers(c.before) and not _administers(c.record)]
        if not leaving:
            return
        administrators = User.objects.select_for_update(no_key=True).filter(role=Role.ADMIN, is_active=True)
        if set(administrators) <= set(leaving):
            yield Problem(leaving[0], RuleBroken(_("The plant needs at least one active administrator."), field="role"))


def _administers(user: User) -> bool:
    return user.is_active and user.role in ADMINS


class TokenService(RecordService[Token]):
    def complete(self, change: Change[Token]) -> None:
        if change.before is None:
            change.record.draw_secret()
        if change.record.user_id is None and change.by:
            change.record.user = change.by

    def check(self, change: Change[Token]) -> None:
        if change.by and change.by.role not in ADMINS and change.record.user_id != change.by.pk:
            raise RuleBroken(_("Only an administrator can make a token for someone else."), field="user")


users = UserService()
tokens = TokenService()


def choose_language(user: User, language: str) -> None:
    stored = User.objects.get(pk=user.pk)
    stored.language = language
    users.save(stored, by=stored)


def first_administrator_key() -> str | None:
    """The secret of the set-up link, or None once an administrator can sign in. Any change to a user voids it."""
    administrators = User.objects.filter(role=Role.ADMIN, is_active=True)
    can_sign_in = ~Q(password__startswith=UNUSABLE_PASSWORD_PREFIX)
    if settings.OIDC_ISSUER:
        can_sign_in |= Q(sso_issuer=settings.OIDC_ISSUER)
    if administrators.filter(can_sign_in).exists():
        return None
    return salted_hmac("first administrator", str(User.history.count()), algorithm="sha256").hexdigest()[:40]
