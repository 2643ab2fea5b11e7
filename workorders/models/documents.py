"""Document revisions and signatures. A draft is the live records, and the first signature freezes a revision."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.models import User
from equipment.models import Equipment
from inventory.models import Part
from workorders.models.jobs import JobTemplate
from workorders.models.manufacturing import Manufacture
from workorders.models.orders import WorkOrder
from workorders.models.terms import DocumentName


class Revision(models.Model):
    document = models.CharField(max_length=24, choices=DocumentName)
    # Names the document, its subject and its period.
    series = models.CharField(max_length=100)
    number = models.PositiveIntegerField()
    # At most one of these is set. A signed subject cannot be deleted.
    order = models.ForeignKey(WorkOrder, models.PROTECT, null=True, related_name="revisions")
    equipment = models.ForeignKey(Equipment, models.PROTECT, null=True, related_name="+")
    template = models.ForeignKey(JobTemplate, models.PROTECT, null=True, related_name="+")
    manufacture = models.ForeignKey(Manufacture, models.PROTECT, null=True, related_name="+")
    part = models.ForeignKey(Part, models.PROTECT, null=True, related_name="+")
    since = models.DateField(null=True)
    until = models.DateField(null=True)
    # What was signed, as cmms.core.printing.Sheet stores it.
    sheet = models.JSONField()
    is_fully_signed = models.BooleanField(default=False)
    superseded_at = models.DateTimeField(null=True)
    superseded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    correction = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name = _("signed document")
        verbose_name_plural = _("signed documents")
        constraints = [
            models.UniqueConstraint(fields=["series", "number"], name="revisions_are_numbered_once"),
            models.UniqueConstraint(
                fields=["series"], condition=models.Q(superseded_at=None), name="one_standing_revision"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.series} #{self.number}"


class Signature(models.Model):
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="signatures")
    party = models.CharField(max_length=16)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    # The signer's name at the time of signing, whatever the user is called later.
    name = models.CharField(max_length=200)
    signed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "party"], name="each_party_signs_once"),
            models.UniqueConstraint(fields=["revision", "user"], name="nobody_signs_for_two_parties"),
        ]

    def __str__(self) -> str:
        return self.name
