"""From a changed record to stored results: the stale marks, the worker that claims them, and its batch."""
