from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from cmms.core.models import ReferencedRecord, audit_trail
from cmms.core.validators import not_negative
from equipment.models import Supplier
from inventory.models import Part
from workorders.models.orders import optional


class RecordedLife(ReferencedRecord):
    """The life of a part that is known only as a number of hours, without its machine or its dates."""

    search_fields = ("reference", "notes")
    search_paths = ("search_text", "part__search_text")

    part = models.ForeignKey(Part, models.PROTECT, related_name="+", verbose_name=_("part"))
    time = models.DecimalField(_("life in hours"), max_digits=14, decimal_places=4, validators=[not_negative])
    failed = models.BooleanField(
        _("ended in a failure"), default=True, help_text=_("Otherwise it was still working when last seen.")
    )
    count = models.PositiveIntegerField(
        _("units with this life"), default=1, validators=[MinValueValidator(1), MaxValueValidator(100_000)]
    )
    entry = models.DecimalField(
        _("age when observation began"), max_digits=14, decimal_places=4, default=0, validators=[not_negative]
    )
    supplier = optional(Supplier, _("supplier"))
    notes = models.TextField(_("notes"), blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("undated life")
        verbose_name_plural = _("undated lives")
        constraints = [models.CheckConstraint(condition=Q(time__gt=F("entry")), name="life_ends_after_its_entry")]

    def __str__(self) -> str:
        return f"{self.part.code} · {float(self.time):g} h"
