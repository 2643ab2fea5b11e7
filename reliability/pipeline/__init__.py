"""Recomputing results after records change: the stale marks, the worker that claims them, and its batch."""
