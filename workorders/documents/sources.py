"""The records behind a draft's blocks, which its page fills in where they are shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from cmms.core.access import EVERYONE, Roles
from cmms.core.models import Record


@dataclass(frozen=True)
class Fields:
    """Some fields of one record, which may not be stored yet. Blocks that name the same fields share one form."""

    record: Record
    names: tuple[str, ...]


@dataclass(frozen=True)
class Rows:
    """A table with one record for each row."""

    model: type[Record]
    records: Sequence[Any] = ()
    # The fields that a new row is given, and that no form shows.
    given: dict[str, Any] = field(default_factory=dict)
    # Without names, a row's form has all the fields of its kind.
    names: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    # Narrows the roles that the kind allows.
    roles: Roles = EVERYONE
    may_add: bool = True
    may_remove: bool = True
    # The field by which a row is known.
    key: str = "pk"
