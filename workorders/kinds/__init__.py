from workorders.kinds import orders, jobs, sheets  # noqa: I001  The menu follows this order.

__all__ = ["jobs", "orders", "sheets"]
