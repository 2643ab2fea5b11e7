"""Counts of recent requests, kept by `limits`: in Redis where there is one, so that all processes share them."""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeVar

from django.conf import settings
from django.utils.crypto import salted_hmac
from limits.errors import StorageError
from limits.storage import MemoryStorage, Storage, storage_from_string

logger = logging.getLogger(__name__)

T = TypeVar("T")

# A request waits this long for Redis. After a failure, Redis is left alone for a while.
TIMEOUT_SECONDS, RETRY_SECONDS = 0.25, 10

_opening = threading.Lock()


class Tally(NamedTuple):
    mark: int
    ends_at: float
    total: int


class Counters:
    """Counts in fixed windows. Without Redis, or while it is away, each process counts in its own memory."""

    def __init__(self, memory: object = None, *, redis_url: str = "") -> None:
        self._memory = memory if isinstance(memory, Storage) else MemoryStorage()
        timeouts = {"socket_connect_timeout": TIMEOUT_SECONDS, "socket_timeout": TIMEOUT_SECONDS}
        self._redis = storage_from_string(redis_url, wrap_exceptions=True, **timeouts) if redis_url else None
        self._retry_at = 0.0

    def total(self, name: str) -> int:
        return self._ask(lambda storage: storage.get(_key(name)))

    def count(self, name: str, seconds: int) -> int:
        """Count one more, and return the total. The count ends `seconds` after its first."""
        return self._ask(lambda storage: storage.incr(_key(name), seconds))

    def read(self, name: str, seconds: int) -> Tally:
        ends_at, latest = self._ask(lambda storage: storage.get_expiry(_key(name))), time.time() + seconds
        if ends_at > latest + 1:  # The count was begun before the clock was set back.
            self._ask(lambda storage: storage.clear(_key(name)))
        total = self.total(name)
        return Tally(_mark(name), ends_at if total else latest, total)

    def add(self, name: str, seconds: int) -> Tally:
        self.count(name, seconds)
        return self.read(name, seconds)

    def clear(self) -> None:
        self._ask(lambda storage: storage.reset())

    def _ask(self, question: Callable[[Storage], T]) -> T:
        if isinstance(self._redis, Storage) and time.monotonic() >= self._retry_at:
            try:
                return question(self._redis)
            except StorageError as error:
                self._retry_at = time.monotonic() + RETRY_SECONDS
                logger.warning("Redis is away (%s), so this process counts requests by itself.", error.storage_error)
        return question(self._memory)


def _mark(name: str) -> int:
    """Hash a counter's name, which may hold a token or an address that Redis must not see."""
    return int.from_bytes(salted_hmac("counters", name, algorithm="sha256").digest()[:8])


def _key(name: str) -> str:
    return f"{_mark(name):x}"


def open_counters(path: Path | None = None) -> Counters:
    """Counters on the site's store. `path` is not used."""
    # `limits` imports redis at its first use, and tells a second thread meanwhile that redis is too old.
    with _opening:
        return Counters(redis_url=settings.RATE_LIMIT_REDIS_URL)


@cache
def shared() -> Counters:
    return open_counters()
