"""Packs the attachments folder into a backup archive, and unpacks it."""

import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile, ZipInfo

from django.conf import settings
from django.db import models

from cmms.operations.backups.archive import file_member, reading


def present() -> set[str]:
    root = Path(settings.MEDIA_ROOT)
    return {path.relative_to(root).as_posix() for path in root.glob("[!.]*/**/*") if path.is_file()}


def referred_to(tables: Iterable[Any]) -> set[str]:
    fields = [field for model in tables for field in model._meta.fields if isinstance(field, models.FileField)]
    return {name for f in fields for name in models.QuerySet(f.model).values_list(f.name, flat=True) if name}


def pack(names: Iterable[str], archive: ZipFile) -> set[str]:
    """Archive the files, and return the names that still existed. No compression: most are photos and PDFs."""
    packed = set()
    for name in sorted(names):
        try:
            source = Path(settings.MEDIA_ROOT, name).open("rb")  # noqa: SIM115
        except FileNotFoundError:
            continue
        with source, archive.open(ZipInfo(file_member(name)), "w", force_zip64=True) as member:
            shutil.copyfileobj(source, member)
        packed.add(name)
    return packed


@contextmanager
def unpacked(names: Collection[str], archive: ZipFile) -> Iterator[None]:
    """Put the files in place, and take them back if the block fails."""
    root = Path(settings.MEDIA_ROOT)
    root.mkdir(parents=True, exist_ok=True)
    added = []
    with tempfile.TemporaryDirectory(prefix=".restoring-", dir=root) as staging:
        changed = {}
        try:
            for number, name in enumerate(names):
                staged, target = Path(staging, str(number)), root / name
                with reading(), archive.open(file_member(name)) as member, staged.open("wb") as output:
                    shutil.copyfileobj(member, output)
                if target.exists():
                    changed[staged] = target
                else:
                    target.parent.mkdir(parents=True, exist_ok=True)
                    added.append(staged.replace(target))
            yield
        except BaseException:
            for path in added:
                path.unlink()
            raise
        for staged, target in changed.items():
            staged.replace(target)


def remove(names: Iterable[str]) -> None:
    for name in names:
        Path(settings.MEDIA_ROOT, name).unlink(missing_ok=True)
