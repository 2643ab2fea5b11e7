from reliability.reports.parts import Figure, Report, Table, between

__all__ = ["Figure", "Report", "Table", "between"]
