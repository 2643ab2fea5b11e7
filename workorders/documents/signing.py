"""Signing, correcting and prefilling a document."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from cmms.core.batches import lock_rows
from cmms.core.errors import Conflict, RuleBroken
from workorders.documents.base import Paper
from workorders.models import Revision, Signature


@contextmanager
def _alone_with(paper: Paper) -> Iterator[None]:
    """Lock and reload the paper, so that nobody else can change its rows or its revisions."""
    try:
        with transaction.atomic():
            if paper.subject:
                lock_rows(type(paper.subject), [paper.subject.pk])
                paper.subject.refresh_from_db()
            list(Revision.objects.select_for_update().filter(series=paper.series).values("pk"))
            paper.forget()
            yield
    except IntegrityError as error:
        raise Conflict(_("Someone else signed at the same moment. Look at the document again.")) from error
    finally:
        paper.forget()


def may_correct(paper: Paper) -> bool:
    return not paper.is_partial and paper.user.role in paper.document.parties[0].roles


def may_prefill(paper: Paper) -> bool:
    entries = paper.document.entries(paper)
    return paper.document.prefill is not None and any(paper.user.role in entry.roles for entry in entries)


def sign_document(paper: Paper, *, party: str = "", digest: str = "") -> None:
    """Sign as a party, by default the first that the user may be. The first signature freezes the content."""
    parties = [p for p in paper.document.parties if party in ("", p.name)]
    if not parties:
        names = ", ".join(p.name for p in paper.document.parties)
        raise RuleBroken(_("The parties to this document are: %s.") % names, field="party")
    if paper.is_partial or not any(paper.user.role in p.roles for p in parties):
        raise PermissionDenied
    with _alone_with(paper):
        signer = next((p for p in paper.parties_open_to_user() if p in parties), None)
        if signer is None:
            raise Conflict(_("This signature is there already. Each party must be another person."))
        if digest and digest != paper.digest:
            raise Conflict(_("The document changed while you were reading it. Read it again, then sign."))
        is_last = len(paper.awaited_parties()) == 1
        revision = paper.standing or _freeze(paper)
        Signature.objects.create(revision=revision, party=signer.name, user=paper.user, name=str(paper.user))
        revision.is_fully_signed = is_last
        revision.save(update_fields=["is_fully_signed"])


def _freeze(paper: Paper) -> Revision:
    paper.document.finish(paper)
    paper.forget()
    links = (field.name for field in Revision._meta.fields if field.related_model is type(paper.subject))
    return Revision.objects.create(
        document=paper.document.name,
        series=paper.series,
        number=len(paper.revisions) + 1,
        since=paper.since,
        until=paper.until,
        sheet=paper.draft.to_json(),
        **({next(links): paper.subject} if paper.subject else {}),
    )


def correct(paper: Paper, *, reason: str) -> None:
    """Supersede the signed revision, which stays as it was, and open the next one as a draft."""
    if not may_correct(paper):
        raise PermissionDenied
    with _alone_with(paper):
        if (revision := paper.standing) is None:
            raise Conflict(_("This document is still a draft, so it can simply be changed."))
        revision.superseded_at, revision.superseded_by, revision.correction = timezone.now(), paper.user, reason
        revision.save(update_fields=["superseded_at", "superseded_by", "correction"])


def renew(paper: Paper) -> None:
    """Supersede a revision that its records have outgrown, with what changed as the reason."""
    if not may_correct(paper):
        raise PermissionDenied
    with _alone_with(paper):
        if not paper.is_outgrown:
            raise Conflict(_("This document agrees with its records."))
        changed = ", ".join(dict.fromkeys(change.where for change in paper.changes))
        correct(paper, reason=Truncator(_("The records changed: %s") % changed).chars(300)[:300])


def prefill(paper: Paper) -> int:
    """Add the rows that can be foreseen."""
    if not (may_prefill(paper) and paper.document.prefill):
        raise PermissionDenied
    with _alone_with(paper):
        return paper.document.prefill(paper)
