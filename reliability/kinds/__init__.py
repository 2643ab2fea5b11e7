# Each adds to the pages of those before it.
from reliability.kinds import results, studies, advice, forecasts, fmeca  # isort: skip

__all__ = ["advice", "fmeca", "forecasts", "results", "studies"]
