from inventory.kinds import parts, stock

__all__ = ["parts", "stock"]
