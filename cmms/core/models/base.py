"""Base models and querysets: visibility, search and change history."""

from collections.abc import Callable, Collection, Iterator
from functools import cached_property, reduce
from operator import or_
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from django.conf import settings
from django.db import models
from django.db.models import Q, Subquery
from django.db.models.functions import Coalesce
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords
from simple_history.signals import pre_create_historical_record

from cmms.core import kind_index
from cmms.core.models.former_codes import FormerCode
from cmms.core.paging import first_of
from cmms.core.text import code_key, fold

if TYPE_CHECKING:
    from cmms.core.models.users import User

L = TypeVar("L", bound="Listed", covariant=True)

MAX_SEARCH_WORDS = 8
MOST_LISTED = 500
REASON_LENGTH = 100


def ids_containing(model: Any, path: str, word: str) -> list[int] | None:
    """The ids of the records whose `path` contains `word`, or None if they are too many to list."""
    ids = model.objects.filter(Q((f"{path}__contains", word))).order_by().values_list("pk", flat=True)
    found, are_many = first_of(ids, MOST_LISTED)
    return None if are_many else found


class ListedQuerySet(models.QuerySet[L]):
    def visible_to(self, user: "User") -> Self:
        return self.filter(self.model.visibility(user))

    def update(self, **values: Any) -> int:
        """Also stamp records, so that `updated_since` finds a change that no service made."""
        stamp = {"updated_at": timezone.now()} if issubclass(self.model, Record) else {}
        return super().update(**stamp | values)

    def with_code(self, code: str) -> Self:
        return self.filter(key=code_key(code))

    def known_as(self, code: str) -> Self:
        """The record that has this code or, if none has it now, the one that had it last."""
        return self.filter(self._known_as(code)) if self.model.keeps_former_codes else self.with_code(code)

    def _known_as(self, code: str) -> Q:
        # Among all records, so that a label never opens one machine for one user and another for the next.
        present = self.model.objects.with_code(code).order_by().values("pk")
        former = FormerCode.objects.filter(record_type=self.model._meta.label_lower, key=code_key(code))
        holder = Subquery(former.order_by().values("record_id"))
        return Q(pk=Coalesce(Subquery(present), holder, output_field=models.BigIntegerField()))

    def with_names(self) -> Self:
        """Also fetch the required related records, whose names a record's own name may include."""
        required = [field.name for field in self.model._meta.fields if field.is_relation and not field.null]
        return self.select_related(*required) if required else self

    def names_only(self) -> Self:
        """Fetch no more than names and codes need, for a picker."""
        if not self.model.name_fields:
            return self.with_names()
        return self._only(list(_name_paths(self.model)))

    def as_rows(self, shown: Collection[str], whole: Collection[str] = ()) -> Self:
        """Fetch the records with the names of the related ones that are `shown`, or are part of their own names.

        `shown` may reach one step further, as `order__equipment` does. Those in `whole` come with all their fields.
        Every column of a join costs time to ask for, plan and read.
        """
        paths = [field.name for field in self.model._meta.concrete_fields]
        in_full = {path.partition("__")[0] for path in whole}
        for field in self.model._meta.concrete_fields:
            is_named = field.name in shown or field.name in self.model.name_fields or not field.null
            if field.is_relation and is_named and field.name not in in_full:
                paths += _name_paths(field.related_model, f"{field.name}__")
        for near, _joined, far in (path.partition("__") for path in shown if "__" in path):
            related: Any = self.model._meta.get_field(near).related_model
            paths += _name_paths(related._meta.get_field(far).related_model, f"{near}__{far}__")
        return self._only(paths, *whole)

    def _only(self, paths: list[str], *whole: str) -> Self:
        joined = {*whole, *(path.rpartition("__")[0] for path in paths)} - {""}
        records = self.select_related(None).only(*paths)
        return records.select_related(*sorted(joined)) if joined else records

    def search(self, text: str, containing: Callable[[Any, str, str], list[int] | None] = ids_containing) -> Self:
        """The rows in which every word occurs, whatever its case and accents, and the one that had this code.

        A search of several models passes `ids_containing` with a cache, as they are related to the same few.
        """
        found = Q()
        for word in fold(text).replace("\0", " ").split()[:MAX_SEARCH_WORDS]:
            found &= reduce(or_, (self._holding(word, path, containing) for path in self.model.search_paths))
        if found and issubclass(self.model, CodedRecord):
            found |= self._known_as(text.replace("\0", " "))
        return self.filter(found)

    def _holding(self, word: str, path: str, containing: Callable[[Any, str, str], list[int] | None]) -> Q:
        """The condition that `path` contains `word`.

        No index serves an OR across a join, so the related records are found first, unless they are many.
        """
        relation, _joined, rest = path.partition("__")
        if rest and (found := containing(self.model._meta.get_field(relation).related_model, rest, word)) is not None:
            return Q((f"{relation}__in", found or [0]))
        return Q((f"{path}__contains", word))


def _name_paths(model: Any, prefix: str = "") -> Iterator[str]:
    """The lookups of the columns that a record's name is made of: all its own, unless the model says which."""
    for name in model.name_fields or (field.name for field in model._meta.concrete_fields):
        yield prefix + name
        if model.name_fields and (related := model._meta.get_field(name).related_model):
            yield from _name_paths(related, f"{prefix}{name}__")


class Listed(models.Model):
    """Anything that users list and open."""

    # The lookup that leads to this row's location. Without one, the row belongs to the whole plant.
    location_path: ClassVar[str] = ""
    search_paths: ClassVar[tuple[str, ...]] = ("search_text",)
    # The fields that its name and its code are made of, and that other records' rows show of it.
    name_fields: ClassVar[tuple[str, ...]] = ()
    # Whether a code still leads to its record after it has been changed.
    keeps_former_codes: ClassVar[bool] = False

    objects: ClassVar[Any] = ListedQuerySet.as_manager()

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return kind_index.kind_of(type(self)).url("detail", self.pk)

    def url_beyond_limits(self, user: "User") -> str:
        """A narrower page of it that a user may open although their locations hide the record, if there is one."""
        return ""

    @classmethod
    def visibility(cls, user: "User") -> Q:
        if not cls.location_path or user.location_ids is None:
            return Q()
        return Q((f"{cls.location_path}__in", user.location_ids))


class Record(Listed):
    """A record that people enter. It changes through its service, and each change is kept."""

    # The field by which people and other systems know this record, and the fields that search reads.
    code_field: ClassVar[str] = ""
    search_fields: ClassVar[tuple[str, ...]] = ()
    # Whether a large plant has so many that their search text needs an index.
    is_numerous: ClassVar[bool] = False
    # Pairs of instants: a start, and the end that cannot lie before it.
    spans: ClassVar[tuple[tuple[str, str], ...]] = ()
    # Whether some of its figures change with no line in its history, as a bin's balance does.
    has_running_figures: ClassVar[bool] = False
    history: ClassVar[Any]
    # Set before a save which says that the stored values were never true, as undoing an import does.
    is_correction = False

    # The normalised code. Null where there is none, so that only real codes must differ.
    key = models.CharField(max_length=255, null=True, unique=True, editable=False)  # noqa: DJ001
    search_text = models.TextField(editable=False, default="")
    version = models.PositiveIntegerField(default=0, editable=False)
    created_at = models.DateTimeField(_("recorded"), default=timezone.now, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        on_delete=models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("recorded by"),
    )
    updated_at = models.DateTimeField(_("last changed"), default=timezone.now, editable=False, db_index=True)

    class Meta:
        abstract = True

    def refresh_from_db(self, using: str | None = None, fields: Any = None, from_queryset: Any = None) -> None:
        """A record that was fetched for its name reads all its other fields at once, when it first needs one."""
        if fields is not None and (deferred := self.get_deferred_fields()).intersection(fields):
            fields = deferred.union(fields)
        super().refresh_from_db(using, fields, from_queryset)

    @property
    def natural_code(self) -> str:
        return getattr(self, self.code_field) if self.code_field else ""

    @cached_property
    def pending_links(self) -> dict[str, list["Record"]]:
        """New contents for many-to-many fields, which the service stores together with the record."""
        return {}

    def linked_codes(self) -> dict[str, list[str]]:
        return {
            field.name: sorted(other.natural_code for other in getattr(self, field.name).all())
            for field in self._meta.many_to_many
        }

    def refresh_lookups(self) -> None:
        if code := self.natural_code:
            setattr(self, self.code_field, code.strip())
        self.key = (code and code_key(code)) or None
        self.search_text = fold(" ".join([getattr(self, name) for name in self.search_fields]))

    def set_author(self, by: "User | None", reason: str = "") -> None:
        """Name the author of the next change. None stands for a command or a worker."""
        self._history_user, self._change_reason = by, reason[:REASON_LENGTH]

    @property
    def change_author(self) -> tuple["User | None", str]:
        """Who makes the next change and why, as `set_author` named them."""
        return getattr(self, "_history_user", None), getattr(self, "_change_reason", "")


class CodedRecord(Record):
    """A record that others refer to by its code."""

    code_field = "code"
    keeps_former_codes = True
    name_fields: ClassVar[tuple[str, ...]] = ("code", "name")
    search_fields: ClassVar[tuple[str, ...]] = ("code", "name")

    code = models.CharField(_("code"), max_length=64)
    name = models.CharField(_("name"), max_length=200)

    class Meta:
        abstract = True
        ordering = ["key"]

    def __str__(self) -> str:
        return self.name if fold(self.name) == fold(self.code) else f"{self.code} · {self.name}"


class ReferencedRecord(Record):
    """An event. It may carry the number that another system gave it."""

    code_field = "reference"

    reference = models.CharField(
        _("reference"), max_length=64, blank=True, help_text=_("Its number in another system, if it has one.")
    )
    # A hash of the imported row it came from, so that loading the file again finds it even after an edit.
    fingerprint = models.CharField(max_length=32, blank=True, editable=False)

    class Meta:
        abstract = True


class NumberedRecord(ReferencedRecord):
    """An event that people call by a number. Unless it brings one, it gets the prefix and its id."""

    number_prefix: ClassVar[str]
    keeps_former_codes = True

    reference = models.CharField(_("number"), max_length=64, blank=True, help_text=_("Leave empty for the next one."))

    class Meta:
        abstract = True


class AuditEntry(models.Model):
    links = models.JSONField(default=dict)

    class Meta:
        abstract = True


def audit_trail(*secret_fields: str) -> Any:
    """The history field that stores every version of a record, with its author."""
    derived = ["key", "search_text", "version", "created_at", "created_by", "updated_at", "fingerprint"]
    return HistoricalRecords(bases=[AuditEntry], excluded_fields=[*derived, *secret_fields])


@receiver(pre_create_historical_record)
def _keep_links(instance: Record, history_instance: AuditEntry, **kwargs: Any) -> None:
    history_instance.links = instance.linked_codes()
