import uuid
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.access import MANAGERS
from cmms.core.declarations import Kind
from cmms.core.models import Listed, User


class Stage(models.TextChoices):
    DRAFT = "draft", _("Being set up")
    CHECKING = "checking", _("Being checked")
    CHECKED = "checked", _("Ready to import")
    IMPORTING = "importing", _("Being imported")
    DONE = "done", _("Imported")
    UNDOING = "undoing", _("Being undone")
    UNDONE = "undone", _("Undone")


ON_THE_WORKER = (Stage.CHECKING, Stage.IMPORTING, Stage.UNDOING)


class Import(Listed):
    """An import job: the uploaded file, its options, and afterwards its report."""

    name = models.CharField(_("file"), max_length=255)
    kind_name = models.CharField(max_length=40)
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.DRAFT, db_index=True)
    # The fields of ImportOptions that are set.
    options = models.JSONField(default=dict)
    # A hash of the file's headers. A later file with the same headers starts from this one's options.
    signature = models.CharField(max_length=64, blank=True)
    report = models.JSONField(default=dict)
    # Why the last step did not go through.
    error = models.TextField(blank=True)
    journal = models.JSONField(default=list)
    folder_name = models.UUIDField(default=uuid.uuid4)
    language = models.CharField(max_length=10, default="en")
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # Who asked for the step that is on the worker, or that was last taken.
    asked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @classmethod
    def visibility(cls, user: User) -> Q:
        return Q() if user.role in MANAGERS and user.location_ids is None else Q(created_by=user)

    @property
    def kind(self) -> Kind[Any]:
        return registry.kinds[self.kind_name]

    @property
    def is_under_way(self) -> bool:
        return self.stage in ON_THE_WORKER

    @property
    def folder(self) -> Path:
        return Path(settings.MEDIA_ROOT, "imports", self.folder_name.hex)

    @property
    def upload(self) -> Path:
        return self.folder / "upload"

    @property
    def refused_rows(self) -> Path:
        return self.folder / "refused.csv"

    @property
    def progress(self) -> float:
        """The share that is done.

        It is kept in a file, because the worker's transaction shows nothing until it ends.
        """
        try:
            return float((self.folder / "progress").read_text())
        except (OSError, ValueError):
            return 0

    def note_progress(self, share: float) -> None:
        (self.folder / "progress").write_text(f"{share:.2f}")
