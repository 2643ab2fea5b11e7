from workorders.kinds import orders, plans, jobs, sheets, documents, screens  # noqa: I001  The menu follows this order.

__all__ = ["documents", "jobs", "orders", "plans", "screens", "sheets"]
