"""When a plan's work is due. Nothing stores a next date: `Schedule.next_due` derives it from the records."""

from workorders.scheduling.forecasting import Expected, forecast
from workorders.scheduling.queries import load
from workorders.scheduling.schedule import Due, Schedule

__all__ = ["Due", "Expected", "Schedule", "forecast", "load"]
