from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.models import Listed, ListedQuerySet
from equipment.models import HOURS
from equipment.units import amount


class StaleMark(models.Model):
    """Marks a subject's results as out of date with its records.

    Each change adds marks of its own and never updates one, so writers do not wait for each other here.
    """

    subject = models.CharField(max_length=32, db_index=True)
    marked_at = models.DateTimeField(default=timezone.now)
    # Routine marks, such as those of nightly ageing, wait behind the changes that someone has just made.
    is_routine = models.BooleanField(default=False)
    claim = models.UUIDField(null=True, db_index=True)
    claimed_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.subject


class ResultQuerySet(ListedQuerySet):
    def with_staleness(self) -> Self:
        return self.annotate(stale=Exists(StaleMark.objects.filter(subject=OuterRef("subject"))))


class Result(Listed):
    """A result that a worker computes from the records. It can always be computed again."""

    subject = models.CharField(max_length=32, db_index=True)
    computed_at = models.DateTimeField(_("computed"), db_index=True)
    # The parameters of the maximum-likelihood Weibull, where there is one.
    shape = models.FloatField(_("shape"), null=True)
    scale = models.FloatField(_("scale"), null=True)
    # The fit of the family that a planner chose for advice, as the API names a law.
    pinned_life = models.JSONField(null=True)
    # The unit of the lives, and so of the scale: hours, or what the machines' clock meters count.
    unit = models.CharField(_("unit"), max_length=20, default=HOURS)

    objects: ClassVar[Any] = ResultQuerySet.as_manager()
    stale: bool

    class Meta:
        abstract = True

    @property
    def life(self) -> dict[str, Any] | None:
        return None if self.shape is None else {"family": "weibull", "shape": self.shape, "scale": self.scale}

    def in_unit(self, time: float | None) -> str:
        return amount(time, self.unit)
