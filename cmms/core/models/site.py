from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.core.models.base import Record, audit_trail


class Site(Record):
    """What an administrator chose for the whole site. There is one at most, and an empty field means the default."""

    name = models.CharField(_("site name"), max_length=100, blank=True)
    logo = models.BinaryField(_("logo"), null=True)
    time_zone = models.CharField(_("time zone"), max_length=64, blank=True)
    currency = models.CharField(_("currency"), max_length=8, blank=True)
    language = models.CharField(_("language"), max_length=8, blank=True)

    history = audit_trail("logo")

    class Meta:
        verbose_name = _("site settings")
        verbose_name_plural = _("site settings")

    def __str__(self) -> str:
        return self.name

    @property
    def natural_code(self) -> str:
        return "site"

    def refresh_lookups(self) -> None:
        self.key = self.natural_code  # Keys are unique, so there is no second row.
