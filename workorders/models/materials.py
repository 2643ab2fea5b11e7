"""The parts that an order requests, and those that a job template takes."""

from decimal import Decimal
from typing import Any

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.core.models import Record, User, audit_trail
from inventory.models import Part
from inventory.models.stock import quantity_field
from workorders.models.jobs import JobTemplate
from workorders.models.orders import OrderLine, WorkOrder, optional


def quantity() -> Any:
    return quantity_field(_("quantity"), default=Decimal(1), validators=[MinValueValidator(Decimal("0.001"))])


class Approval(models.TextChoices):
    REQUESTED = "requested", _("Requested")
    APPROVED = "approved", _("Approved")
    REFUSED = "refused", _("Refused")


class MaterialLine(OrderLine):
    search_paths = ("part__search_text", "order__search_text")

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="materials", verbose_name=_("work order"))
    part = models.ForeignKey(Part, models.PROTECT, related_name="material_lines", verbose_name=_("part"))
    quantity = quantity()
    needed_on = models.DateField(_("needed by"), null=True, blank=True)
    approval = models.CharField(
        _("approval"), max_length=16, choices=Approval, default=Approval.REQUESTED, editable=False
    )
    decided_by = optional(User, _("decided by"), editable=False)
    is_planned = models.BooleanField(_("from the job template"), default=False, editable=False)
    is_for_exchange = models.BooleanField(_("for the exchange"), default=False, db_default=False, editable=False)
    # These fields are derived from the ledger. Returns and reversals count against what was issued.
    issued = quantity_field(_("issued"), default=0, editable=False)
    reserved = quantity_field(_("reserved"), default=0, editable=False)

    history = audit_trail("issued", "reserved")

    class Meta(OrderLine.Meta):
        constraints = [models.UniqueConstraint(fields=["order", "part"], name="one_request_a_part_and_order")]
        verbose_name = _("material request")
        verbose_name_plural = _("material requests")

    def __str__(self) -> str:
        return f"{self.order.reference} · {self.part}"

    @property
    def outstanding(self) -> Decimal:
        return max(self.quantity - self.issued, Decimal(0))

    @property
    def lacking(self) -> Decimal:
        is_wanted = self.approval == Approval.APPROVED and self.order.is_open
        return max(self.outstanding - self.reserved, Decimal(0)) if is_wanted else Decimal(0)


class JobPart(Record):
    """A part that a standard job takes. An order with that template requests it."""

    search_paths = ("part__search_text", "template__search_text")

    template = models.ForeignKey(JobTemplate, models.CASCADE, related_name="parts", verbose_name=_("job template"))
    part = models.ForeignKey(Part, models.PROTECT, related_name="+", verbose_name=_("part"))
    quantity = quantity()

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["template", "part"], name="one_line_a_part_and_template")]
        verbose_name = _("planned part")
        verbose_name_plural = _("planned parts")

    def __str__(self) -> str:
        return f"{self.template.code} · {self.part}"
