# Each adds to the pages of those before it.
from reliability.kinds import results, studies  # isort: skip

__all__ = ["results", "studies"]
