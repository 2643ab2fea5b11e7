from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def in_batches(items: Iterable[T], size: int = 900) -> Iterator[list[T]]:
    """Lists short enough for an `IN` clause on every database."""
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
