from django.conf import settings
from django.db import models
from django.utils import timezone

from equipment.models import EquipmentType


class CodingStep(models.Model):
    """What one decision on the coding page changed, kept so that its author can undo it."""

    equipment_type = models.ForeignKey(EquipmentType, models.CASCADE, related_name="+")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    summary = models.CharField(max_length=300)
    records = models.PositiveIntegerField(default=0)
    # For each record: whether it is a failure or an order, its id, and its coding before and after.
    edits = models.JSONField(default=list)
    # The ids of the components that it created, and of those that it listed on the type.
    created = models.JSONField(default=list)
    listed = models.JSONField(default=list)
    # For each setting of a component that it changed: the component's id, the field, and the value before and after.
    settings = models.JSONField(default=list)
    is_undone = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.summary
