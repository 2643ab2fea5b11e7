"""Who chose the component of a failure or a work order: a person, or the model that reads their texts."""

from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.core.models import Record


class CodedBy(models.TextChoices):
    PERSON = "person", _("A person")
    MODEL = "model", _("The model")


class Attributed(Record):
    """A record with a component. A change of the component is a person's, unless it also says whose it is."""

    component_id: int | None

    # Set with no component where the decision was that the record concerns none.
    coded_by = models.CharField(_("coded by"), max_length=6, choices=CodedBy, blank=True, default="", db_default="")

    # The component and its author when they were last known to agree.
    _attribution: tuple[int | None, str | None] = (None, "")

    class Meta:
        abstract = True

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        record = super().from_db(*args, **kwargs)
        record._note_attribution()
        return record

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        super().refresh_from_db(*args, **kwargs)
        self._note_attribution()

    def refresh_lookups(self) -> None:
        super().refresh_lookups()
        component_id, coded_by = self._attribution
        if self.coded_by == coded_by and self.component_id != component_id:
            self.coded_by = CodedBy.PERSON if self.component_id else ""
        elif self.component_id and not self.coded_by:
            self.coded_by = CodedBy.PERSON
        self._note_attribution()

    def _note_attribution(self) -> None:
        self._attribution = vars(self).get("component_id"), vars(self).get("coded_by")
