"""Structured arrays that hold the rows of many machines or populations, one group after another.

numpy copies such rows field by field for `rows[mask]` and `concatenate`. `take`, `compress` and `joined` copy bytes.
"""

from collections.abc import Iterable, Sequence, Sized
from itertools import pairwise
from typing import Any

import numpy as np
from django.db import connections
from numpy.typing import ArrayLike, NDArray
from psycopg.types.numeric import FloatLoader

Rows = NDArray[np.void]
Indices = NDArray[np.intp]


def raw_array(numbers: Any, dtype: np.dtype[np.void]) -> Rows:
    """Read a `values_list` of numbers. A decimal becomes a float, and a null NaN."""
    connection = connections[numbers.db]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # A cast in SQL would spell each decimal out, read it, and spell it out again.
            cursor.adapters.register_loader("numeric", FloatLoader)
        cursor.execute(*numbers.query.sql_with_params())
        return np.array(cursor.fetchall(), dtype)


def narrowed(rows: Rows, dtype: np.dtype[np.void]) -> Rows:
    """A copy with only the fields of `dtype`."""
    return rows[list(dtype.names or ())].astype(dtype)


def joined(parts: Iterable[Rows], dtype: np.dtype[np.void]) -> Rows:
    return np.frombuffer(bytearray().join(part.tobytes() for part in parts), dtype)


def groups_of(parts: Sequence[Sized]) -> Indices:
    """For each row of the joined parts, the index of its part."""
    return np.repeat(np.arange(len(parts)), np.array([len(part) for part in parts], np.intp))


def slices_of(group: ArrayLike, count: int) -> list[slice]:
    """Where the groups 0 to `count` - 1 lie, in rows that are sorted by group."""
    edges = np.searchsorted(group, np.arange(count + 1)).tolist()
    return [slice(*ends) for ends in pairwise(edges)]


def starts_run(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each value differs from the one before it."""
    return np.concatenate([[True], values[1:] != values[:-1]])[: len(values)]


def paired(group: NDArray[Any], values: NDArray[Any]) -> NDArray[np.complex128]:
    """Keys that order rows by group and then by value, because that is how numpy orders complex numbers."""
    keys = group.astype(np.complex128)
    keys.imag = values
    return keys
