"""The rows of a signed document cannot change until a correction opens its next revision."""

from collections.abc import Iterator, Sequence
from typing import ClassVar, TypeVar

from django.utils.translation import gettext as _

from cmms.core.batches import in_batches, lock_rows
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import Record, User
from cmms.core.services import Change, RecordService
from workorders.models import Revision
from workorders.models.terms import DocumentName

R = TypeVar("R", bound=Record)


def series_of(document: str, subject_id: int | None, *period: object) -> str:
    return "/".join(str(part) for part in (document, subject_id, *period) if part)


class LineService(RecordService[R]):
    """The service for rows that belong to another record."""

    # The field that leads to the parent record.
    parent: ClassVar[str] = ""
    # The fields in which no two rows may agree.
    unique: ClassVar[tuple[str, ...]] = ()

    def check_together(self, changes: Sequence[Change[R]]) -> Iterator[Problem]:
        seen = set()
        for change in changes:
            row = change.record
            if self.parent and change.before and change.touches(f"{self.parent}_id"):
                yield Problem(row, RuleBroken(_("A line cannot move to another record."), field=self.parent))
            values = {name: getattr(row, name) for name in self.unique}
            if values and (tuple(values.values()) in seen or type(row).objects.filter(**values).exclude(pk=row.pk)):
                message = _("There is already such a %s. Change that one.") % row._meta.verbose_name
                yield Problem(row, RuleBroken(message, field=self.unique[-1]))
            seen.add(tuple(values.values()))


class SheetService(LineService[R]):
    document: ClassVar[DocumentName]

    def subject_id(self, row: R) -> int | None:
        return getattr(row, f"{self.parent}_id") if self.parent else None

    def check_together(self, changes: Sequence[Change[R]]) -> Iterator[Problem]:
        yield from super().check_together(changes)
        entered = [field.attname for field in changes[0].record._meta.fields if field.editable]
        for row in self._frozen([change.record for change in changes if change.touches(*entered)]):
            yield Problem(row, self._refusal())

    def check_delete(self, record: R, by: User | None) -> None:
        if self._frozen([record]):
            raise self._refusal()

    def _frozen(self, rows: Sequence[R]) -> list[R]:
        if rows and self.parent:
            # Signing locks the same subjects, so a row cannot slip in behind the signature.
            lock_rows(rows[0]._meta.get_field(self.parent).related_model, filter(None, map(self.subject_id, rows)))
        series = [series_of(self.document, self.subject_id(row)) for row in rows]
        standing = Revision.objects.filter(superseded_at=None).values_list("series", flat=True)
        signed = {name for names in in_batches(set(series)) for name in standing.filter(series__in=names)}
        return [row for row, name in zip(rows, series, strict=True) if name in signed]

    def _refusal(self) -> Conflict:
        return Conflict(_("“%s” is signed. Open a correction of it first.") % self.document.label)
