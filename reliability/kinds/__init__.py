# The order matters: each module adds to the pages of those before it.
from reliability.kinds import results, studies, advice, forecasts, fmeca, health, lives  # isort: skip

__all__ = ["advice", "fmeca", "forecasts", "health", "lives", "results", "studies"]
