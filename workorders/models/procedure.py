"""The site's operating procedure. The flow enforces it."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core import access
from cmms.core.models import Record, audit_trail
from workorders.models.terms import ORDER_DOCUMENTS, RepairClass


class FlowStep(models.TextChoices):
    REQUEST = "request", _("Request")
    PLAN = "plan", pgettext_lazy("verb", "Plan")
    REJECT = "reject", _("Reject")
    START = "start", _("Start")
    HOLD = "hold", _("Put on hold")
    COMPLETE = "complete", _("Complete")
    ACCEPT = "accept", _("Accept")
    REOPEN = "reopen", _("Reopen")
    CANCEL = "cancel", _("Cancel the order")


class Actors(models.TextChoices):
    REPORTERS = "reporters", _("Requesters and all staff")
    MAINTAINERS = "maintainers", _("Technicians, planners and managers")
    PLANNERS = "planners", _("Planners and managers")
    MANAGERS = "managers", _("Managers")

    @property
    def roles(self) -> access.Roles:
        return getattr(access, self.name)


class ProcedureStep(Record):
    search_fields = ("step", "instructions")

    step = models.CharField(_("step"), max_length=16, choices=FlowStep, unique=True)
    actors = models.CharField(_("who does it"), max_length=16, choices=Actors)
    instructions = models.TextField(_("instructions"), blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("step of the procedure")
        verbose_name_plural = _("steps of the procedure")

    def __str__(self) -> str:
        return self.get_step_display()


class RequiredDocument(Record):
    search_fields = ("document", "repair_class")

    repair_class = models.CharField(
        _("repair class"), max_length=20, choices=RepairClass, blank=True, help_text=_("Leave empty for every order.")
    )
    document = models.CharField(_("document"), max_length=24, choices=[(n.value, n.label) for n in ORDER_DOCUMENTS])
    before = models.CharField(
        _("signed before the step"),
        max_length=16,
        choices=[(step.value, step.label) for step in (FlowStep.START, FlowStep.COMPLETE, FlowStep.ACCEPT)],
        default=FlowStep.COMPLETE,
    )

    history = audit_trail()

    class Meta:
        ordering = ["repair_class", "pk"]
        verbose_name = _("required document")
        verbose_name_plural = _("required documents")
        constraints = [models.UniqueConstraint(fields=["repair_class", "document"], name="required_once_a_class")]

    def __str__(self) -> str:
        return f"{self.get_repair_class_display() or _('Every order')} · {self.get_document_display()}"
