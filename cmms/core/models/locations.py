from collections.abc import Iterable
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _
from tree_queries.query import TreeQuerySet

from cmms.core.models.base import CodedRecord, ListedQuerySet, audit_trail


class TreeRecordQuerySet(ListedQuerySet, TreeQuerySet):
    def ids_within(self, root_ids: Iterable[int]) -> list[int]:
        """The roots and everything below them."""
        roots = set(root_ids)
        return [node.pk for node in self.with_tree_fields().only("pk") if not roots.isdisjoint(node.tree_path)]


TreeRecordManager = models.Manager.from_queryset(TreeRecordQuerySet)


class TreeRecord(CodedRecord):
    parent_id: int | None
    parent = models.ForeignKey(
        "self", on_delete=models.PROTECT, null=True, blank=True, related_name="children", verbose_name=_("part of")
    )

    objects: ClassVar[Any] = TreeRecordManager()

    class Meta(CodedRecord.Meta):
        abstract = True


class Location(TreeRecord):
    """A site, a section or a line. Users can be limited to some of them."""

    location_path = "pk"

    history = audit_trail()

    class Meta(TreeRecord.Meta):
        verbose_name = _("location")
        verbose_name_plural = _("locations")
