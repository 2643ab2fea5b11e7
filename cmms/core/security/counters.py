"""Counts that all the processes of a host share, through a small file that each maps into its memory.

No request waits for a server or for another process. The price is that two processes that count the same name in the
same microsecond may count it once.
"""

import logging
import mmap
import struct
import threading
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.crypto import salted_hmac

logger = logging.getLogger(__name__)

SLOT = struct.Struct("<QdQ")
SLOTS = 2**15
# A name lies in one of this many slots, from the one that its hash gives.
REACH = 8
SIZE = (SLOTS + REACH) * SLOT.size


class Tally(NamedTuple):
    mark: int
    ends_at: float
    total: int


class Counters:
    def __init__(self, memory: mmap.mmap) -> None:
        self._memory = memory
        self._lock = threading.Lock()

    def read(self, name: str, seconds: int) -> Tally:
        return self._find(_mark(name), seconds)[1]

    def add(self, name: str, seconds: int) -> Tally:
        """Count one more. The count ends `seconds` after its first."""
        mark = _mark(name)
        with self._lock:
            offset, tally = self._find(mark, seconds)
            tally = tally._replace(total=tally.total + 1)
            # Unlike pack_into, this never shows another process a slot of zeros.
            self._memory[offset : offset + SLOT.size] = SLOT.pack(*tally)
        return tally

    def clear(self) -> None:
        self._memory[:] = bytes(SIZE)

    def _find(self, mark: int, seconds: int) -> tuple[int, Tally]:
        now, first = time.time(), mark % SLOTS
        offsets = range(first * SLOT.size, (first + REACH) * SLOT.size, SLOT.size)
        slots = {offset: Tally(*SLOT.unpack_from(self._memory, offset)) for offset in offsets}
        fresh = Tally(mark, now + seconds, 0)
        for offset, tally in slots.items():
            if tally.mark == mark:
                # A count that ends too late was begun before the clock was set back.
                return offset, tally if now < tally.ends_at <= fresh.ends_at + 1 else fresh
        # The smallest count gives way, so that a flood of new names frees nobody who is being held back.
        return min(slots, key=lambda offset: slots[offset].total if slots[offset].ends_at > now else 0), fresh


def _mark(name: str) -> int:
    return int.from_bytes(salted_hmac("counters", name, algorithm="sha256").digest()[:8])


def open_counters(path: Path) -> Counters:
    try:
        with path.open("a+b") as file:
            # Real zeros, because writing to a hole in a mapped file kills the process when the disk is full.
            file.write(bytes(max(SIZE - file.tell(), 0)))
            file.flush()
            return Counters(mmap.mmap(file.fileno(), SIZE))
    except OSError as error:
        logger.warning("%s cannot be used (%s), so each process counts requests by itself.", path, error)
        return Counters(mmap.mmap(-1, SIZE))


@cache
def shared() -> Counters:
    return open_counters(settings.DATA_DIR / "rate-limits")
