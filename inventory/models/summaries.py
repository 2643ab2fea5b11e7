from django.db import models

from inventory.models.stock import Stock


class LedgerSummary(models.Model):
    """What a stock held as each month began, so that a past day needs only the movements near it."""

    stock = models.OneToOneField(Stock, models.CASCADE, primary_key=True, related_name="summary")
    # Whatever changes a stock's movements updates the stock, and so outdates this.
    stock_updated_at = models.DateTimeField()
    first_moved_at = models.DateTimeField(null=True)
    # By the month in UTC, such as "2026-03", for the months that began between the first movement and the last.
    quantities = models.JSONField(default=dict)
    values = models.JSONField(default=dict)

    def __str__(self) -> str:
        return str(self.stock)
