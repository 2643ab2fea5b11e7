"""Work that follows a commit, done once for all the records of a bulk change."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import transaction

Follow = Callable[[Collection[int]], None]

_gathered: ContextVar[dict[Follow, set[int]] | None] = ContextVar("gathered_follow_ups", default=None)


def after_commit(follow: Follow, ids: Collection[int]) -> None:
    """Call `follow` with the ids, if there are any, once the transaction has committed. A failure is only logged.

    It must do no harm to a record that has not changed: `gathering` also keeps the ids of an undone savepoint.
    """
    if not ids:
        return
    if (gathered := _gathered.get()) is None:
        # Django names the callback when it logs a failure, and a partial has no name.
        transaction.on_commit(lambda: follow(ids), robust=True)
    else:
        gathered[follow].update(ids)


@contextmanager
def gathering() -> Iterator[None]:
    """Within a transaction, make one call of each function that is given to `after_commit`, with all its ids."""
    gathered: dict[Follow, set[int]] = defaultdict(set)
    token = _gathered.set(gathered)
    try:
        yield
    finally:
        _gathered.reset(token)
    for follow, ids in gathered.items():
        after_commit(follow, ids)
