"""Helpers for the tests of backups."""

import json
from io import StringIO
from pathlib import Path
from zipfile import ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from cmms.core.services import attachments


def cmms(*arguments):
    output = StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=output)
    return output.getvalue()


def attach(record, content):
    (attachment,) = attachments.attach(record, [SimpleUploadedFile("note.txt", content)], by=None)
    return attachment


def everything():
    """Every row as the ORM reads it, and every file."""
    models = apps.get_models(include_auto_created=True)
    rows = {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}
    return rows | {str(path): path.read_bytes() for path in Path(settings.MEDIA_ROOT).rglob("*") if path.is_file()}


def rows_in(archive, table):
    with ZipFile(archive) as opened:
        columns = json.loads(opened.read("manifest.json"))["tables"][table]["columns"]
        lines = opened.read(f"tables/{table}.jsonl").splitlines()
    return [dict(zip(columns, json.loads(line), strict=True)) for line in lines]


def altered(archive, target, change):
    """A copy of the archive with valid checksums, after `change(manifest, members)`."""
    with ZipFile(archive) as source, ZipFile(target, "w") as copy:
        members = {name: source.read(name) for name in source.namelist()}
        manifest = json.loads(members.pop("manifest.json"))
        change(manifest, members)
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            copy.writestr(name, content)
    return target
