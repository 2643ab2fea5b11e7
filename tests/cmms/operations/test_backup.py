import errno
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.core.management import CommandError
from django.db import connection

from cmms.core.services import attachments
from cmms.operations.backups import files, rows
from tests import plant
from tests.cmms.operations.backups import attach, cmms, rows_in


def interrupt(monkeypatch, module, name, work):
    """Before the function's first call, another connection does some work and commits it."""
    original = getattr(module, name)

    def elsewhere():
        try:
            work()
        finally:
            connection.close()

    def interrupted(*arguments):
        monkeypatch.setattr(module, name, original)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(elsewhere).result()
        return original(*arguments)

    monkeypatch.setattr(module, name, interrupted)


def test_a_backup_is_of_one_moment_while_others_write_and_delete(archive, pump, admin, pages, monkeypatch):
    kept, doomed, lost = (attach(pump, content) for content in (b"kept", b"doomed", b"lost"))
    lost.file.storage.delete(lost.file.name)
    plant.report(pump, 10, 11, reference="BEFORE")
    interrupt(monkeypatch, files, "pack", lambda: attachments.remove(doomed, pump, by=admin))
    interrupt(monkeypatch, rows, "dump", lambda: plant.report(pump, 20, 21, reference="DURING"))

    printed = cmms("backup", archive)

    assert pump.failures.count() == 2
    assert [row["reference"] for row in rows_in(archive, "equipment_failure")] == ["BEFORE"]
    assert [row["id"] for row in rows_in(archive, "core_attachment")] == [kept.pk, lost.pk]
    assert printed.count("is missing") == printed.count(lost.file.name) == 1
    with ZipFile(archive) as opened:
        assert opened.read(f"attachments/{kept.file.name}") == b"kept"
    assert rows_in(archive, "django_session") == []
    assert archive.stat().st_mode & 0o077 == 0


def test_a_backup_that_fails_leaves_the_last_one(archive, monkeypatch):
    def fill_the_disk(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    archive.write_bytes(b"yesterday's")
    monkeypatch.setattr(rows, "dump", fill_the_disk)

    with pytest.raises(CommandError, match="No space left"):
        cmms("backup", archive)

    assert [path.read_bytes() for path in archive.parent.iterdir()] == [b"yesterday's"]


def test_a_place_that_cannot_take_the_file_is_refused(archive):
    for place, message in [(archive.parent, "is not a file"), (archive / "below.zip", "No such file")]:
        with pytest.raises(CommandError, match=message):
            cmms("backup", place)
