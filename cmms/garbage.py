"""Sets Python's garbage collector up for a large program, most of whose objects live as long as it does."""

import gc

# The collector waits for this many new objects, instead of 700. Few of a request's are still alive by then.
OBJECTS_BETWEEN_COLLECTIONS = 30_000


def collect_rarely() -> None:
    """Call this before loading Django, whose loading would otherwise be interrupted by hundreds of collections."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
