# Each adds to the pages of those before it.
from reliability.kinds import results, studies, advice, forecasts  # isort: skip

__all__ = ["advice", "forecasts", "results", "studies"]
