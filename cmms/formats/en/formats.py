# A month's name cannot be misread as its day, whichever side of the Atlantic the reader is on.
DATE_FORMAT = SHORT_DATE_FORMAT = "j M Y"
DATETIME_FORMAT = SHORT_DATETIME_FORMAT = "j M Y, H:i"
TIME_FORMAT = "H:i"
# The calendar starts on Monday, as the planner's week does.
FIRST_DAY_OF_WEEK = 1
