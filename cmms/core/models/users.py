from functools import cached_property
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.core.access import Role
from cmms.core.batches import plain_values
from cmms.core.models.base import ListedQuerySet, Record, audit_trail
from cmms.core.models.locations import Location
from cmms.core.text import code_key


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(key=code_key(username or ""))


class User(Record, AbstractBaseUser):
    code_field = "username"
    name_fields = ("username", "name")
    search_fields = ("username", "name", "email")
    USERNAME_FIELD = "username"

    username = models.CharField(_("user name"), max_length=64, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("full name"), max_length=200, blank=True)
    email = models.EmailField(_("email"), blank=True)
    role = models.CharField(_("role"), max_length=16, choices=Role)
    locations: "models.ManyToManyField[Location, LocationLimit]" = models.ManyToManyField(
        Location,
        through="LocationLimit",
        blank=True,
        related_name="limited_users",
        verbose_name=_("limited to"),
        help_text=_("The user sees these locations and all below them. Leave empty for the whole plant."),
    )
    is_active = models.BooleanField(
        _("active"), default=True, help_text=_("An inactive user cannot sign in, and their tokens stop working.")
    )
    language = models.CharField(
        _("language"),
        max_length=8,
        choices=settings.LANGUAGES,
        blank=True,
        help_text=_("Leave empty for the site's language."),
    )
    wants_mail = models.BooleanField(_("notified by mail"), default=True)
    sso_subject = models.CharField(
        _("single sign-on ID"),
        max_length=255,
        blank=True,
        help_text=_("The provider's “sub” for this person. Leave empty to match by email at the next sign-in."),
    )
    # A subject means something only at the provider that gave it.
    sso_issuer = models.CharField(_("single sign-on provider"), max_length=255, blank=True, editable=False)
    # A sign-in is no change to the user: django-axes keeps that log.
    last_login = None

    objects: ClassVar[Any] = UserManager.from_queryset(ListedQuerySet)()
    history = audit_trail("password")

    class Meta:
        ordering = ["key"]
        verbose_name = _("user")
        verbose_name_plural = _("users")
        constraints = [
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="user_has_a_known_role"),
            models.UniqueConstraint(
                fields=["sso_issuer", "sso_subject"], condition=~models.Q(sso_subject=""), name="one_user_per_subject"
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.username

    @classmethod
    def overseer(cls) -> "User":
        """An unsaved user who sees the whole plant, for a command or a worker."""
        user = cls(role=Role.ADMIN)
        user.location_ids = None
        return user

    @property
    def reading_language(self) -> str:
        return self.language or settings.LANGUAGE_CODE

    @cached_property
    def location_ids(self) -> list[int] | None:
        """Every location that this user sees, or None when there is no limit."""
        if self.pk is None:
            raise ValueError("An unsaved user has no locations. Use User.overseer() for the whole plant.")
        roots = plain_values("SELECT location_id FROM core_locationlimit WHERE user_id = %s", self.pk)
        return Location.objects.ids_within(roots) if roots else None


class LocationLimit(models.Model):
    user = models.ForeignKey(User, on_delete=models.CASCADE)
    # Losing the last limit with a deleted location would open the whole plant to the user.
    location = models.ForeignKey(Location, on_delete=models.PROTECT)

    class Meta:
        verbose_name = _("user limited to it")
        verbose_name_plural = _("users limited to it")
        constraints = [models.UniqueConstraint(fields=["user", "location"], name="one_limit_per_user_and_location")]

    def __str__(self) -> str:
        return f"{self.user}: {self.location}"
