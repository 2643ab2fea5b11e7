"""Daily care by a machine's own operators: what is to be done, and what they found."""

from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core.models import NumberedRecord, Record, User, audit_trail
from cmms.core.validators import has_happened
from equipment.models import Equipment
from workorders.models.orders import WorkOrder


class Care(models.TextChoices):
    CLEAN = "clean", pgettext_lazy("daily care", "Clean")
    CHECK = "check", pgettext_lazy("daily care", "Check")
    LUBRICATE = "lubricate", pgettext_lazy("daily care", "Lubricate")


class CareTask(NumberedRecord):
    number_prefix = "CT-"
    location_path = "equipment__location"
    search_fields = ("name", "reference")
    search_paths = ("search_text", "equipment__search_text")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="care_tasks", verbose_name=_("machine"))
    care = models.CharField(_("kind"), max_length=12, choices=Care, default=Care.CHECK)
    name = models.CharField(_("task"), max_length=150)
    operators: models.ManyToManyField[User, Any] = models.ManyToManyField(
        User,
        blank=True,
        related_name="care_tasks",
        verbose_name=_("operators"),
        help_text=_("Leave empty for everyone who sees the machine."),
    )
    is_active = models.BooleanField(_("active"), default=True)

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("care task")
        verbose_name_plural = _("care tasks")

    def __str__(self) -> str:
        return f"{self.equipment.code} · {self.name}"


class CareCheck(Record):
    """An operator's answer to a care task. One that is not OK leads to a request."""

    location_path = "task__equipment__location"
    search_fields = ("note",)
    search_paths = ("search_text", "task__search_text")

    task = models.ForeignKey(CareTask, models.PROTECT, related_name="checks", db_index=False, verbose_name=_("task"))
    done_at = models.DateTimeField(_("done"), default=timezone.now, validators=[has_happened])
    is_ok = models.BooleanField(_("OK"))
    note = models.CharField(_("note"), max_length=300, blank=True)
    request = models.ForeignKey(
        WorkOrder, models.SET_NULL, null=True, editable=False, related_name="care_checks", verbose_name=_("request")
    )

    history = audit_trail()

    class Meta:
        ordering = ["-done_at", "-pk"]
        indexes = [models.Index(fields=["task", "done_at"])]
        verbose_name = _("care check")
        verbose_name_plural = _("care checks")

    def __str__(self) -> str:
        return str(self.task)
