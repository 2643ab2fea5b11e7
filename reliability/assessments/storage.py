"""The form in which an assessment keeps its lives: a mark, a version number, and the rows."""

import numpy as np

from reliability.assessments.lives import LIFE, Rows
from reliability.models import Assessment

# As a number these bytes are NaN, so they cannot be the first life's time in the form that has no mark.
MARK = b"LIVES\0\xff\x7f"
# A stored layout never changes. When LIFE does, add it here as the next version.
LAYOUTS: dict[int, np.dtype[np.void]] = {
    1: np.dtype(
        [
            ("time", "<f8"),
            ("entry", "<f8"),
            ("failed", "?"),
            ("count", "<i4"),
            ("usable", "?"),
            ("equipment", "<i8"),
            ("record", "<i8"),
            ("ended", "<f8"),
            ("running", "?"),
            ("excluded", "?"),
            ("mode", "<i8"),
            ("downtime", "<f8"),
        ]
    ),
}
VERSION = max(LAYOUTS)


def packed(lives: Rows) -> bytes:
    return MARK + bytes([VERSION]) + lives.astype(LAYOUTS[VERSION], casting="no", copy=False).tobytes()


def unpacked(stored: bytes | memoryview) -> Rows:
    """Unpack stored bytes to rows of LIFE. Unmarked bytes are version 1, and a field their version lacks is zero."""
    version, start = (stored[len(MARK)], len(MARK) + 1) if bytes(stored[: len(MARK)]) == MARK else (1, 0)
    if version not in LAYOUTS:
        raise ValueError(f"These lives were stored by a later release, as version {version}. Run `cmms recompute`.")
    rows = np.frombuffer(stored, LAYOUTS[version], offset=start)
    if rows.dtype == LIFE:
        return rows
    lives = np.zeros(len(rows), LIFE)
    for name in rows.dtype.names or ():
        lives[name] = rows[name]
    return lives


def stored_lives(assessment: Assessment) -> Rows:
    return unpacked(assessment.lives)
