from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from cmms.core.fields import MoneyField
from cmms.core.models import CodedRecord, Customisable, Record, ReferencedRecord, audit_trail
from cmms.core.validators import has_happened, not_negative
from equipment.models import Equipment, EquipmentType, Supplier
from inventory.models.units import NamesUnit


class Part(Customisable, CodedRecord):
    name_fields = ("code", "name", "unit")
    search_fields = ("code", "name", "description")

    description = models.TextField(_("description"), blank=True)
    unit = models.CharField(_("unit"), max_length=16, default="pcs")
    is_tracked = models.BooleanField(
        _("tracked"), default=False, help_text=_("Each issue to a machine records its fitting, for the life model.")
    )
    is_repairable = models.BooleanField(
        _("repairable"), default=False, help_text=_("A unit that comes off is repaired and returns to stock.")
    )
    is_active = models.BooleanField(
        _("active"),
        default=True,
        db_default=True,
        help_text=_("An inactive part is no longer offered or reordered. What is in stock can still be issued."),
    )
    minimum = models.DecimalField(
        _("minimum stock"),
        max_digits=14,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[not_negative],
        help_text=_("It is reordered when available plus on order falls below this."),
    )
    supplier = models.ForeignKey(
        Supplier,
        on_delete=models.PROTECT,
        null=True,
        blank=True,
        related_name="parts",
        verbose_name=_("usual supplier"),
    )
    unit_cost = MoneyField(_("unit cost"), decimal_places=4, null=True, blank=True, validators=[not_negative])
    lead_time_days = models.PositiveSmallIntegerField(
        _("lead time in days"), null=True, blank=True, validators=[MaxValueValidator(3650)]
    )
    holding_rate = models.DecimalField(
        _("yearly holding rate"),
        max_digits=6,
        decimal_places=4,
        default=Decimal("0.25"),
        validators=[not_negative, MaxValueValidator(5)],
        help_text=_("The cost of keeping it for a year, as a share of its price: 0.25 is 25 per cent."),
    )
    shortage_cost = MoneyField(
        _("shortage cost"),
        null=True,
        blank=True,
        validators=[not_negative],
        help_text=_("What one missing unit costs in downtime and rush delivery."),
    )

    history = audit_trail()

    class Meta(CodedRecord.Meta):
        verbose_name = _("part")
        verbose_name_plural = _("parts")


class ListedPart(Record):
    """A line of an equipment type's parts list."""

    search_fields = ("position",)
    search_paths = ("search_text", "part__search_text")

    equipment_type = models.ForeignKey(EquipmentType, models.CASCADE, related_name="parts", verbose_name=_("type"))
    part = models.ForeignKey(Part, models.PROTECT, related_name="listings", verbose_name=_("part"))
    position = models.CharField(_("position"), max_length=100, blank=True)
    quantity = models.DecimalField(
        _("quantity"), max_digits=14, decimal_places=3, default=Decimal(1), validators=[not_negative]
    )

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("line of a parts list")
        verbose_name_plural = _("lines of parts lists")

    def __str__(self) -> str:
        return str(self.part)


class RemovalReason(models.TextChoices):
    FAILURE = "failure", _("Failure")
    PREVENTIVE = "preventive", _("Preventive")
    OTHER = "other", _("Other")


class Installation(ReferencedRecord, NamesUnit):
    """A line of the chart of a part that is not repaired: one life, from fitting to removal."""

    location_path = "equipment__location"
    spans = (("installed_at", "removed_at"),)
    is_numerous = True
    search_fields = ("position", "reference", "contract", "document", "notes", "serial_number")
    search_paths = ("search_text", "equipment__search_text", "part__search_text")

    part = models.ForeignKey(Part, on_delete=models.PROTECT, related_name="installations", verbose_name=_("part"))
    equipment = models.ForeignKey(
        Equipment, on_delete=models.PROTECT, related_name="installations", verbose_name=_("machine")
    )
    position = models.CharField(
        _("position"), max_length=100, blank=True, help_text=_("Where on the machine, such as “drive end”.")
    )
    quantity = models.PositiveIntegerField(
        _("quantity"), default=1, validators=[MinValueValidator(1), MaxValueValidator(100_000)]
    )
    installed_at = models.DateTimeField(_("fitted"), validators=[has_happened], db_index=True)
    removed_at = models.DateTimeField(_("removed"), null=True, blank=True, validators=[has_happened])
    removal_reason = models.CharField(_("why removed"), max_length=16, choices=RemovalReason, blank=True)
    operating_hours = models.DecimalField(
        _("operating hours"),
        max_digits=10,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[not_negative],
        help_text=_("If known. Otherwise they follow from the machine's running time."),
    )
    supplier = models.ForeignKey(
        Supplier,
        on_delete=models.PROTECT,
        null=True,
        blank=True,
        related_name="installations",
        verbose_name=_("supplier"),
    )
    is_refurbished = models.BooleanField(_("refurbished"), default=False)
    contract = models.CharField(_("contract"), max_length=100, blank=True)
    document = models.CharField(_("confirming document"), max_length=100, blank=True)
    document_date = models.DateField(_("document date"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)
    exclusion_reason = models.CharField(_("excluded from the fit"), max_length=300, blank=True, editable=False)

    history = audit_trail("serial_unit")

    class Meta:
        ordering = ["-installed_at", "-pk"]
        verbose_name = _("installation")
        verbose_name_plural = _("installations")
        constraints = [
            models.CheckConstraint(condition=Q(removed_at__gte=F("installed_at")), name="removal_follows_fitting"),
            models.CheckConstraint(
                condition=Q(removed_at=None, removal_reason="") | (~Q(removed_at=None) & ~Q(removal_reason="")),
                name="removal_has_a_reason",
            ),
            models.CheckConstraint(condition=Q(quantity__gte=1), name="something_was_fitted"),
            models.UniqueConstraint(
                "equipment",
                "part",
                Lower("position"),
                condition=Q(removed_at=None) & ~Q(position=""),
                name="one_fitted_at_a_position",
            ),
            models.UniqueConstraint(fields=["serial_unit"], condition=Q(removed_at=None), name="unit_is_fitted_once"),
        ]

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.part.code, self.equipment.code, self.position]))
