from django.conf import settings
from django.db import models
from django.utils import timezone

from equipment.models import Equipment


class Confirmation(models.Model):
    """A planner's word that something which looks wrong in a machine's records is right."""

    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="+")
    # The name of the data health check, and the key of its case.
    item = models.CharField(max_length=20)
    case = models.CharField(max_length=64)
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.item} · {self.case}"
