# The menu follows this order.
from workorders.kinds import orders, plans, jobs, sheets, documents, screens, lubrication  # isort: skip

__all__ = ["documents", "jobs", "lubrication", "orders", "plans", "screens", "sheets"]
