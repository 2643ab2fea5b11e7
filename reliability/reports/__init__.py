from reliability.reports.parts import Figure, Report, Table

__all__ = ["Figure", "Report", "Table"]
