# Django's own Romanian formats give the marks of 1.234,5, but spell the month out, which is too long for a table.
DATE_FORMAT = SHORT_DATE_FORMAT = "d.m.Y"
DATETIME_FORMAT = SHORT_DATETIME_FORMAT = "d.m.Y, H:i"
