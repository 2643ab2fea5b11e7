from django.db import models

from cmms.core.models import Location, User
from equipment.models import EquipmentType


class StoredFigures(models.Model):
    """Figures that a worker computes when a page asks for them."""

    figures = models.JSONField(null=True)
    computed_at = models.DateTimeField(null=True)
    # When a page last asked for new figures, and whether that request still waits for a worker.
    asked_at = models.DateTimeField(null=True)
    is_wanted = models.BooleanField(default=False)

    class Meta:
        abstract = True


class Snapshot(StoredFigures):
    """The dashboard's figures for one view of a large plant. It can always be computed again."""

    key = models.CharField(max_length=64, unique=True)
    # The user whose access limits apply.
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    first_month = models.IntegerField()
    last_month = models.IntegerField()
    location = models.ForeignKey(Location, models.CASCADE, null=True, related_name="+")
    equipment_type = models.ForeignKey(EquipmentType, models.CASCADE, null=True, related_name="+")

    def __str__(self) -> str:
        return self.key
