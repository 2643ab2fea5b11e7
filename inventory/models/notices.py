from django.db import models

from cmms.core.models import User


class StockNotice(models.Model):
    """A shortage or a late delivery of which a user has been told. It is kept while that lasts, so it is told once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    subject = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "subject"], name="one_stock_notice_a_subject")]

    def __str__(self) -> str:
        return self.subject
