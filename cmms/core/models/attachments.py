import uuid
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.core.models.base import Record, audit_trail


def storage_name(attachment: "Attachment", filename: str) -> str:
    """Generate a file name, so that nothing a user typed reaches the file system."""
    name = uuid.uuid4().hex
    return f"{name[:2]}/{name}"


class Attachment(Record):
    """A file on a record. Whoever sees the record sees the file."""

    record_type = models.CharField(max_length=100, editable=False)
    record_id = models.BigIntegerField(editable=False)
    name = models.CharField(_("file name"), max_length=255)
    size = models.PositiveBigIntegerField(_("size"))
    # Read from the content. Empty unless it is a picture that browsers show safely.
    image_type = models.CharField(max_length=32, blank=True)
    file = models.FileField(upload_to=storage_name)

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["record_type", "record_id"])]
        verbose_name = _("file")
        verbose_name_plural = _("files")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])

    @staticmethod
    def owner(record: Record) -> dict[str, Any]:
        """The field values, or the filter, that tie a file to `record`."""
        return {"record_type": record._meta.label_lower, "record_id": record.pk}
