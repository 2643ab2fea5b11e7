"""Loads a backup at the schema that it was made with, and migrates forward, all in one transaction."""

from pathlib import Path
from zipfile import ZipFile

from django.apps import apps
from django.db import DataError, IntegrityError, connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils.translation import gettext as _

from cmms.core import site
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Record
from cmms.core.models.base import AuditEntry
from cmms.operations.backups import database, files, rows
from cmms.operations.backups.archive import Damaged, Manifest, TooNew, open_archive, reading, table_member
from cmms.operations.backups.schema import Schema, unknown

# A new database has rows here. A user's change to them shows in their history.
SEEDED = ("equipment_cause",)


def restore(path: Path, *, replace: bool = False) -> Manifest:
    with open_archive(path) as archive:
        manifest = Manifest.read(archive)
        if unknown(manifest.migrations):
            raise TooNew(manifest.release)
        if not replace:
            _refuse_to_overwrite()
        outdated = files.present() - set(manifest.files) if replace else set()
        try:
            with files.unpacked(manifest.files, archive), database.all_or_nothing():
                _clear(replace)
                _load(manifest, archive)
        except (DataError, IntegrityError) as error:
            raise RuleBroken(_("The database refuses the backup's rows: %s") % error) from error
    site.announce_change()
    files.remove(outdated)
    return manifest


def holds_records() -> bool:
    entered = {model._meta.db_table for model in apps.get_models() if issubclass(model, Record | AuditEntry)}
    return any(database.has_rows(table) for table in _product_tables() if table in entered and table not in SEEDED)


def _refuse_to_overwrite() -> None:
    if holds_records():
        raise Conflict(_("The database already holds records. Give --replace to delete them all and restore."))


def _product_tables() -> list[str]:
    """This product's tables, of any release, since a downgrade is a restore too. Other programs' tables stay."""
    recorder = MigrationRecorder(connection)
    prefixes = tuple({f"{app}_" for app, _name in recorder.applied_migrations()})
    known = {"django_migrations", *(model._meta.db_table for model in apps.get_models())} if prefixes else set()
    return [table for table in connection.introspection.table_names() if table in known or table.startswith(prefixes)]


def _clear(replace: bool) -> None:
    tables = _product_tables()
    database.lock(tables)
    if not replace:
        _refuse_to_overwrite()  # Again, now that nobody else can write.
    for table in tables:
        database.drop(table)


def _load(manifest: Manifest, archive: ZipFile) -> None:
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in manifest.migrations)
    schema = Schema()
    if odd := schema.tables.keys() ^ manifest.tables.keys():
        raise Damaged(min(odd))
    with schema.created():
        for name, table in manifest.tables.items():
            with reading():
                lines = archive.open(table_member(name))
            with lines:
                if rows.load(schema.tables[name], table.columns, lines) != table.rows:
                    raise Damaged(name)
            database.continue_ids_after(schema.tables[name], table.last_id)
    database.gather_statistics(manifest.tables)
    schema.migrate_forward()
