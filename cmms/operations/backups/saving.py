"""Makes a backup while others go on writing."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.operations.backups import database, files, rows
from cmms.operations.backups.archive import Manifest, Table, table_member
from cmms.operations.backups.schema import Schema, unknown

# Sessions are left out, because a session's key signs its holder in.
LEFT_OUT = ("django_session",)


class Backup(NamedTuple):
    manifest: Manifest
    # Files that a record names, but that the attachments folder had already lost.
    lost: set[str]


def back_up(path: Path) -> Backup:
    with _replacing(path) as output, ZipFile(output, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        packed: set[str] = set()
        lost: set[str] = set()
        while True:
            with database.snapshot():
                made_at, schema = timezone.now(), Schema()
                if unknown(schema.migrations):
                    raise RuleBroken(_("The database belongs to a later release. Back it up with that one."))
                wanted = files.referred_to(schema.tables.values())
                packed |= files.pack(wanted - packed, archive)
                # Files have no snapshot. One that was deleted just now has no record in the next snapshot either.
                lost, lost_before = wanted - packed, lost
                if lost <= lost_before:
                    packed |= files.pack(files.present() - packed, archive)
                    tables = _dump_tables(schema, archive)
                    break
        manifest = Manifest(version("proactive-cmms"), made_at.isoformat(), schema.migrations, tables, sorted(packed))
        manifest.write(archive)
    return Backup(manifest, lost)


def _dump_tables(schema: Schema, archive: ZipFile) -> dict[str, Table]:
    tables = {}
    for name, model in schema.tables.items():
        with archive.open(table_member(name), "w", force_zip64=True) as member:
            count = 0 if name in LEFT_OUT else rows.dump(model, member)
        tables[name] = Table(list(rows.stored_fields(model)), count, database.last_id(model))
    return tables


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """Write a file atomically: only its owner reads it, and it takes the name once it is whole and on the disk."""
    if path.exists() and not path.is_file():
        raise RuleBroken(_("%s is not a file.") % path)
    handle, draft = tempfile.mkstemp(prefix=f".{path.name}.", suffix=".part", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as output:
            yield output
            output.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
