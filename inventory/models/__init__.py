from inventory.models.parts import Installation, Part, RemovalReason

__all__ = ["Installation", "Part", "RemovalReason"]
