import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.template.defaultfilters import filesizeformat
from django.utils.translation import gettext as _

from cmms.core import kind_index
from cmms.core.batches import in_batches
from cmms.core.errors import RuleBroken
from cmms.core.models import Attachment, Record, User

# What an iPhone takes. Few browsers show it, so pages get a JPEG of it.
HEIF = "image/heic"
IMAGE_SIGNATURES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF.{4}WEBP",
    HEIF: rb".{4}ftyp(hei[cxms]|hev[cxms]|mif1|msf1)",
}


def on(record: Record) -> Any:
    return Attachment.objects.filter(**Attachment.owner(record)).select_related("created_by")


def on_any(records: Sequence[Record]) -> list[Attachment]:
    """The attachments of several records of one kind."""
    of_kind = Attachment.objects.filter(record_type=records[0]._meta.label_lower)
    return [file for ids in in_batches(record.pk for record in records) for file in of_kind.filter(record_id__in=ids)]


def find(pk: int, user: User) -> tuple[Attachment, Record]:
    """A file and its record, if the user may see that record."""
    attachment = get_object_or_404(Attachment, pk=pk)
    kind = kind_index.kind_of(apps.get_model(attachment.record_type))
    if not kind.allows(user, "view"):
        raise Http404
    return attachment, get_object_or_404(kind.model.objects.visible_to(user), pk=attachment.record_id)


@transaction.atomic
def attach(record: Record, uploads: list[UploadedFile], *, by: User | None) -> list[Attachment]:
    if not uploads:
        raise RuleBroken(_("Choose a file."), field="file")
    for upload in uploads:
        _check_size(upload)
    return [_store(record, upload, by) for upload in uploads]


@transaction.atomic
def copy_all(source: Record, target: Record, *, by: User | None) -> None:
    """Copy a record's attachments to another. Each copy has its own file, so that removing one leaves the other."""
    for attachment in on(source):
        if attachment.file.storage.exists(attachment.file.name):
            with attachment.file.open("rb") as content:
                _store(target, UploadedFile(content, attachment.name, size=attachment.size), by)


def may_remove(user: User, attachment: Attachment, record: Record) -> bool:
    kind = kind_index.kind_of(type(record))
    return kind.allows(user, "delete") or (kind.allows(user, "attach") and attachment.created_by_id == user.pk)


def remove(attachment: Attachment, record: Record, *, by: User) -> None:
    if not may_remove(by, attachment, record):
        raise PermissionDenied
    with transaction.atomic():
        kind_index.kind_of(type(record)).service.check_detach(record, by)
        _discard(attachment, by)


def remove_all(records: Sequence[Record], *, by: User | None) -> None:
    for attachment in on_any(records):
        _discard(attachment, by)


def _check_size(upload: UploadedFile) -> None:
    if not upload.size:
        raise RuleBroken(_("%(name)s is empty.") % {"name": upload.name}, field="file")
    if upload.size > settings.MAX_UPLOAD_BYTES:
        limit = filesizeformat(settings.MAX_UPLOAD_BYTES)
        raise RuleBroken(_("%(name)s is over %(limit)s.") % {"name": upload.name, "limit": limit}, field="file")


def _store(record: Record, upload: UploadedFile, by: User | None) -> Attachment:
    start = upload.read(16)
    upload.seek(0)
    image_type = next((name for name, mark in IMAGE_SIGNATURES.items() if re.match(mark, start, re.DOTALL)), "")
    attachment = Attachment(
        **Attachment.owner(record),
        name=upload.name or "",
        size=upload.size or 0,
        image_type=image_type,
        file=upload,
        created_by=by,
    )
    attachment.set_author(by)
    attachment.save()
    return attachment


@transaction.atomic
def _discard(attachment: Attachment, by: User | None) -> None:
    transaction.on_commit(partial(attachment.file.storage.delete, attachment.file.name))
    attachment.set_author(by)
    attachment.delete()
