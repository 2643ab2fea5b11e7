"""The zip's layout. Later releases must go on reading every format that was ever written."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path, PureWindowsPath
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken

FORMAT = 1
MANIFEST = "manifest.json"


class Damaged(RuleBroken):
    def __init__(self, cause: object) -> None:
        super().__init__(_("The file is damaged, or is no backup (%s).") % cause)


class TooNew(RuleBroken):
    def __init__(self, release: object) -> None:
        super().__init__(_("The backup was made by a later release (%s). Upgrade, then restore it.") % release)


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: int
    # The highest id ever given out. History still names deleted records, so their ids must not come round again.
    last_id: int


@dataclass(frozen=True)
class Manifest:
    release: str
    made_at: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    files: list[str]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())

    def write(self, archive: ZipFile) -> None:
        archive.writestr(MANIFEST, json.dumps({"format": FORMAT, **asdict(self)}))

    @classmethod
    def read(cls, archive: ZipFile) -> "Manifest":
        with reading():
            found = json.loads(archive.read(MANIFEST))
            if found["format"] > FORMAT:
                raise TooNew(found["release"])
            migrations = [(app, name) for app, name in found["migrations"]]
            tables = {name: Table(**table) for name, table in found["tables"].items()}
            for name in found["files"]:
                # Windows' rules know both separators, and drives too.
                if (path := PureWindowsPath(name)).anchor or ".." in path.parts or not path.parts:
                    raise Damaged(name)
            for member in (*map(table_member, tables), *map(file_member, found["files"])):
                archive.getinfo(member)
            return cls(found["release"], found["made_at"], migrations, tables, found["files"])


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"attachments/{name}"


def open_archive(path: Path) -> ZipFile:
    with reading():
        return ZipFile(path)


@contextmanager
def reading() -> Iterator[None]:
    """Turns whatever zipfile and json raise for bad bytes into a refusal. A member's checksum is tested at its end."""
    try:
        yield
    except (BadZipFile, zlib.error, EOFError, RuntimeError, KeyError, TypeError, ValueError) as error:
        raise Damaged(error) from error
