from reliability.reports.elements import Figure, Report, Table, between

__all__ = ["Figure", "Report", "Table", "between"]
