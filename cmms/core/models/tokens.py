import hashlib
import secrets

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework.utils.encoders import JSONEncoder

from cmms.core.access import ADMINS
from cmms.core.models.base import Record, audit_trail
from cmms.core.models.users import User
from cmms.core.validators import plausible_year


class Token(Record):
    """Lets another system act as a user. Only a digest of the secret is stored."""

    search_fields = ("name",)
    search_paths = ("search_text", "user__search_text")

    name = models.CharField(_("name"), max_length=200, help_text=_("What uses it, such as “ERP link”."))
    user = models.ForeignKey(
        User, on_delete=models.CASCADE, blank=True, related_name="tokens", verbose_name=_("acts as")
    )
    read_only = models.BooleanField(_("read only"), default=False)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True, validators=[plausible_year])
    digest = models.CharField(max_length=64, unique=True, editable=False)

    history = audit_trail("digest")

    # Known only to the request that makes the token.
    secret: str | None = None

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visibility(cls, user: User) -> Q:
        return Q() if user.role in ADMINS else Q(user=user)

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()

    def draw_secret(self) -> None:
        self.secret = f"cmms_{secrets.token_hex(24)}"
        self.digest = self.digest_of(self.secret)

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class IdempotentRequest(models.Model):
    """The answer to a POST that carried an Idempotency-Key, kept to answer its repeats."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    request_digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    answer = models.JSONField(null=True, encoder=JSONEncoder)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_idempotency_key")]

    def __str__(self) -> str:
        return self.key
