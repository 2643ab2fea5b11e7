"""A document, declared once. The declaration gives it a page, a PDF, its signatures and its API routes."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from cmms.core import display
from cmms.core.access import Roles
from cmms.core.errors import RuleBroken
from cmms.core.models import Record, User
from cmms.core.printing import Facts, Sheet, Signatures
from cmms.core.wall_clock import midnight
from workorders.documents import differences
from workorders.documents.differences import Difference
from workorders.models import Revision, WorkOrder
from workorders.models.terms import DocumentName
from workorders.services.document_rows import series_of

CUSTOM_TITLE = gettext_lazy("More details")


class Party(NamedTuple):
    name: str
    label: StrOrPromise
    roles: Roles


class Entry(NamedTuple):
    """Where some of a document's content is filled in."""

    label: StrOrPromise
    url: str
    roles: Roles


@dataclass(frozen=True)
class Document:
    name: DocumentName
    purpose: StrOrPromise
    # The model that the document is about. Without one, it is about the whole site.
    subject: type[Record] | None
    blocks: Callable[["Paper"], Iterable[Any]]
    parties: tuple[Party, ...]
    entries: Callable[["Paper"], list[Entry]]
    # Adds the rows that can be prefilled, and returns how many.
    prefill: Callable[["Paper"], int] | None = None
    # Runs before the first signature. It raises Conflict if the document is not ready.
    finish: Callable[["Paper"], None] = lambda paper: None
    has_period: bool = False
    landscape: bool = False
    # Rows whose buttons stay once the document is signed.
    worked_rows: type[Record] | None = None
    # The titles of the blocks that move with time alone, and so cannot outgrow a signature.
    drifting: Callable[["Paper"], set[str]] = lambda paper: set()
    # Gives the day on which a subject's history begins. With it, a paper that names no day covers all of that.
    first_day: Callable[[Any], date] | None = None
    # Whether its subject is shared by all locations, while its rows belong to one each.
    spans_locations: bool = False

    @property
    def title(self) -> StrOrPromise:
        return self.name.label

    @property
    def is_chart(self) -> bool:
        return self.first_day is not None


@dataclass
class Paper:
    """One instance of a document: about one subject and period, as one user sees it."""

    document: Document
    subject: Any
    user: User
    since: date | None = None
    until: date | None = None

    def __post_init__(self) -> None:
        if first_day := self.document.first_day:
            if self.since or self.until:
                self.until = self.until or timezone.localdate()
                self.since = self.since or min(first_day(self.subject), self.until)
        elif self.document.has_period:
            self.until = self.until or timezone.localdate()
            self.since = self.since or self.until.replace(month=1, day=1)
        else:
            self.since = self.until = None

    @property
    def series(self) -> str:
        return series_of(self.document.name, self.subject and self.subject.pk, self.since, self.until)

    @property
    def span(self) -> list[datetime]:
        """The instants at which its period begins and ends."""
        days = (self.since or date.min, (self.until or date.min) + timedelta(days=1))
        return [midnight(day) for day in days]

    def forget(self) -> None:
        for cached in ("revisions", "draft", "changes"):
            vars(self).pop(cached, None)

    @property
    def is_partial(self) -> bool:
        """Whether the user sees only some of what it lists. Such a copy is never the signed one."""
        spans_locations = self.document.spans_locations or (self.subject is None and self.document.has_period)
        return spans_locations and self.user.location_ids is not None

    @cached_property
    def revisions(self) -> list[Revision]:
        stored = Revision.objects.filter(series=self.series).select_related("superseded_by")
        return [] if self.is_partial else list(stored.prefetch_related("signatures"))

    @property
    def standing(self) -> Revision | None:
        return next((revision for revision in self.revisions if revision.superseded_at is None), None)

    @cached_property
    def draft(self) -> Sheet:
        period = self.since and self.until and f"{date_format(self.since)} \N{EN DASH} {date_format(self.until)}"
        return Sheet(
            str(self.document.title),
            number=self.subject.natural_code if self.subject else "",
            subtitle=" · ".join(str(part) for part in (self.subject, period) if part),
            blocks=(*self.document.blocks(self), *self._custom_blocks()),
            landscape=self.document.landscape,
        )

    def _custom_blocks(self) -> list[Facts]:
        known = display.custom_facts(self.subject)
        return [Facts(str(CUSTOM_TITLE), known)] if known else []

    @cached_property
    def changes(self) -> list[Difference]:
        """How the records differ from the standing revision, in the language in which it was signed."""
        if self.standing is None:
            return []
        signed = self.standing.sheet
        is_same_language = signed["language"] == translation.get_language()
        with translation.override(signed["language"]):
            try:
                now = (self if is_same_language else replace(self)).draft.to_json()
            except RuleBroken as error:
                return [Difference(signed["title"], "", str(error))]
            # An order's documents are often signed so that it may start or be completed, which fills these in.
            filled = (WorkOrder._meta.get_field(name) for name in ("started_at", "completed_at", "assignees"))
            awaited = {str(capfirst(field.verbose_name)) for field in filled}  # type: ignore[union-attr]
            # Nobody has signed for custom fields on a sheet that printed none.
            unsigned = {str(CUSTOM_TITLE)} - {block["title"] for block in signed["blocks"]}
            return differences.between(signed, now, skipped=self.document.drifting(self) | unsigned, awaited=awaited)

    @property
    def is_outgrown(self) -> bool:
        return bool(self.changes)

    @property
    def digest(self) -> str:
        """A hash of the content, so that nobody signs what they have not seen."""
        content = self.standing.sheet if self.standing else self.draft.to_json()
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]

    def sheet(self, revision: Revision | None = None) -> Sheet:
        """The sheet of the given revision, else of the current signed one, else the draft."""
        revision = revision or self.standing
        content = Sheet.from_json(revision.sheet) if revision else self.draft
        with translation.override(content.language):
            return self._stamped(content, revision)

    def _stamped(self, content: Sheet, revision: Revision | None) -> Sheet:
        signed = {signature.party: signature for signature in revision.signatures.all()} if revision else {}
        lines = []
        for party in self.document.parties:
            signature = signed.get(party.name)
            name, when = (signature.name, display.instant(signature.signed_at)) if signature else ("", "")
            lines.append((str(party.label), name, when))
        stamp = _("Draft")
        if revision:
            stamp = _("Revision %d, superseded") if revision.superseded_at else _("Revision %d")
            stamp %= revision.number
        return replace(content, stamp=stamp, blocks=(*content.blocks, Signatures(lines)))

    def awaited_parties(self) -> list[Party]:
        signed = {signature.party for signature in self.standing.signatures.all()} if self.standing else set()
        return [party for party in self.document.parties if party.name not in signed]

    def parties_open_to_user(self) -> list[Party]:
        has_signed = self.standing and any(s.user_id == self.user.pk for s in self.standing.signatures.all())
        if has_signed or self.is_partial:
            return []
        return [party for party in self.awaited_parties() if self.user.role in party.roles]

    @property
    def state(self) -> str:
        return state_of(self.standing)

    def url(self, route: str = "document", **query: Any) -> str:
        path = reverse(route, args=[self.document.name.value, *([self.subject.pk] if self.subject else [])])
        query = {name: value for name, value in {"since": self.since, "until": self.until, **query}.items() if value}
        return f"{path}?{urlencode(query)}".rstrip("?")


def state_of(standing: Revision | None) -> str:
    return "draft" if standing is None else "signed" if standing.is_fully_signed else "partly-signed"
