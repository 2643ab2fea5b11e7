"""Fills in a document on its own page: each row, and each group of fields, opens as a form in its place."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.declarations import Action, Kind
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.forms import RecordForm
from cmms.core.panels import FILES
from cmms.core.services import attachments
from workorders.documents.base import Paper
from workorders.documents.sources import Fields, Rows

NEW = "new"


@dataclass
class Place:
    """One row or one group of fields. `key` names it in an address."""

    key: str
    kind: Kind[Any]
    record: Any
    source: Rows | Fields
    may_change: bool
    may_remove: bool = False
    actions: Sequence[Action] = ()
    following: "Place | None" = None

    @property
    def takes_photos(self) -> bool:
        return FILES in self.kind.cards


@dataclass
class Section:
    """A block with its places. A template reads it as it reads the block."""

    block: Any
    whole: Place | None = None
    row_places: Sequence[Place | None] = ()
    new: Place | None = None
    # Whether an earlier block shows the form for the same fields.
    is_continued: bool = False
    places: list[Place] = field(init=False)

    def __post_init__(self) -> None:
        self.places = [place for place in (self.whole, *self.row_places, self.new) if place]

    def __getitem__(self, name: str) -> Any:
        if hasattr(self, name):
            raise KeyError(name)
        return getattr(self.block, name)

    def placed_rows(self) -> list[tuple[Any, Place | None]]:
        rows = self.block.labelled_rows()
        return list(zip(rows, self.row_places or [None] * len(rows), strict=True))


def sections_of(paper: Paper, blocks: Sequence[Any]) -> list[Section]:
    """The places of a draft's blocks. A signed sheet is stored without sources, so it has none."""
    sections, seen = [], set()
    for block in blocks:
        source = getattr(block, "source", None)
        if isinstance(source, Rows):
            sections.append(_table(paper, block, source))
        elif isinstance(source, Fields):
            kind = registry.kind_of(type(source.record))
            may_change = kind.allows(paper.user, "change" if source.record.pk else "add")
            place = Place(f"{kind.name}-{source.names[0]}", kind, source.record, source, may_change)
            sections.append(Section(block, whole=place, is_continued=place.key in seen))
            seen.add(place.key)
        else:
            sections.append(Section(block))
    return sections


def _table(paper: Paper, block: Any, source: Rows) -> Section:
    kind, user = registry.kind_of(source.model), paper.user
    add, change, delete = (user.role in source.roles and kind.allows(user, v) for v in ("add", "change", "delete"))
    places = [
        Place(
            f"{kind.name}-{getattr(row, source.key)}",
            kind,
            row,
            source,
            may_change=change if row.pk else add,
            may_remove=bool(row.pk) and delete and source.may_remove,
            actions=[action for action in kind.offered_actions(row, user) if action.is_usual] if kind.parent else (),
        )
        for row in source.records
    ]
    new = Place(f"{kind.name}-{NEW}", kind, source.model(**source.given), source, add) if source.may_add else None
    for place, following in zip([*places, new], [*places[1:], new, new], strict=False):
        if place and following and following.may_change:
            place.following = following
    if new and not places:
        new.following = new
    return Section(block, row_places=places, new=new)


def signed_sections(paper: Paper, blocks: Sequence[Any]) -> list[Section]:
    """The standing revision's blocks. Its `worked_rows` cannot change, but keep their buttons."""
    sections = [Section(block) for block in blocks]
    drafted = paper.draft.blocks if paper.document.worked_rows else ()
    for index, (block, present) in enumerate(zip(blocks, drafted, strict=False)):
        source = getattr(present, "source", None)
        if isinstance(source, Rows) and len(getattr(block, "rows", ())) == len(source.records):
            sections[index] = Section(block, row_places=_table(paper, block, source).row_places)
            for place in sections[index].places:
                place.may_change = False
    return sections


class Editor:
    """The open form of a document."""

    def __init__(self, paper: Paper, key: str, data: QueryDict | None = None) -> None:
        self.paper = paper
        places = {place.key: place for section in sections_of(paper, paper.draft.blocks) for place in section.places}
        # What was typed into a row that has gone can still be stored, as a new one.
        place = places.get(key) or (places.get(f"{key.rpartition('-')[0]}-{NEW}") if data else None)
        if place is None:
            raise Conflict(_("This row is no longer in the document."))
        if not place.may_change:
            raise PermissionDenied
        self.place, self.is_gone = place, place.key != key
        self.data = None if data is None else data.copy()
        self.form = self._form()

    def _form(self) -> RecordForm:
        place, source = self.place, self.place.source
        # A picker shows a record's code, which a form for a new record does not look up.
        links = [f for f in place.record._meta.fields if f.is_relation and getattr(place.record, f.attname)]
        initial = {} if place.record.pk else {link.name: getattr(place.record, link.name) for link in links}
        # A copy, so that the sheet around the form does not show what was refused.
        form = place.kind.form_class(self.data, instance=copy(place.record), initial=initial, user=self.paper.user)
        fixed = {*source.given, source.key} if isinstance(source, Rows) else set()
        shown = [name for name in source.names or form.fields if name in form.fields and name not in fixed]
        form.fields = {name: form.fields[name] for name in (*shown, "seen_version")}
        for name in source.required if isinstance(source, Rows) else ():
            form.fields[name].required = True
        if place.takes_photos:
            widget = forms.FileInput({"accept": "image/*"})
            form.fields["photo"] = forms.FileField(label=_("Photo"), required=False, widget=widget)
        return form

    def save(self, photos: list[UploadedFile]) -> bool:
        if not self.form.is_valid():
            return False
        try:
            with transaction.atomic():
                self._check()
                record = self.place.kind.service.save(self.form.instance, by=self.paper.user)
                if photos and self.place.takes_photos:
                    attachments.attach(record, photos, by=self.paper.user)
        except RuleBroken as error:
            self._show(error)
            return False
        return True

    def remove(self) -> bool:
        if self.is_gone:
            return True
        if not self.place.may_remove:
            raise PermissionDenied
        try:
            self._check()
            self.place.kind.service.delete(copy(self.place.record), by=self.paper.user)
        except RuleBroken as error:
            self._show(error)
            return False
        return True

    def _check(self) -> None:
        if self.paper.standing:
            raise Conflict(_("“%s” is signed. Open a correction of it first.") % self.paper.document.title)
        if self.is_gone:
            raise Conflict(_("Someone removed this row meanwhile. Save again to add it anew."))

    def _show(self, error: RuleBroken) -> None:
        form = self.form
        form.add_error(error.field if error.field in form.fields else None, str(error))
        if isinstance(error, Conflict) and self.data and self.place.record.pk and "seen_version" in form.changed_data:
            form.add_error(None, _("Saving again replaces their change with yours."))
            self.data["seen_version"] = form.initial["seen_version"]
