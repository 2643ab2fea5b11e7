from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from django.db import models
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext_lazy as _
from tree_queries.query import TreeQuerySet

from cmms.core.models.base import CodedRecord, ListedQuerySet, audit_trail


def path_up(place: int | None, parents: Mapping[int, int | None]) -> list[int]:
    """A record's id and the ids of those above it, the nearest first."""
    return [place, *path_up(parents.get(place), parents)] if place else []


class TreeRecordQuerySet(ListedQuerySet, TreeQuerySet):
    def ids_within(self, root_ids: Iterable[int]) -> list[int]:
        """The roots and everything below them."""
        if not (roots := list(root_ids)):
            return []
        # Down from the roots alone: the library's own query would walk the whole tree.
        table, listed = self.model._meta.db_table, ", ".join(["%s"] * len(roots))
        below = (
            f"WITH RECURSIVE below(id) AS (SELECT id FROM {table} WHERE id IN ({listed}) "
            f"UNION SELECT child.id FROM {table} child JOIN below ON child.parent_id = below.id) SELECT id FROM below"
        )
        return list(self.filter(pk__in=RawSQL(below, roots)).order_by("pk").values_list("pk", flat=True))

    def parent_ids(self) -> dict[int, int | None]:
        """By each record's id, for `path_up`."""
        return dict(self.order_by().values_list("pk", "parent"))

    def branches(self) -> dict[int, list[int]]:
        """The `path_up` of each record, by its id. The library's tree fields take several times as long."""
        parents = self.parent_ids()
        return {pk: path_up(pk, parents) for pk in parents}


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
