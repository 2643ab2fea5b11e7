from datetime import timedelta

from django.db import models
from django.utils import timezone

from cmms.core.models.users import User

FRESH_FOR = timedelta(minutes=1)


class StoredTally(models.Model):
    """The last result of a `Tally`, for the users with one set of location limits. It can always be computed again."""

    key = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=50)
    # The user whose limits apply.
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    language = models.CharField(max_length=10)
    query = models.JSONField()
    figures = models.JSONField()
    computed_at = models.DateTimeField()
    # When a page last asked for new figures, and whether that request still waits for a worker.
    asked_at = models.DateTimeField(null=True)
    is_wanted = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @property
    def is_stale(self) -> bool:
        return timezone.now() - self.computed_at > FRESH_FOR
