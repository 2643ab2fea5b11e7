from inventory.models.parts import Installation, ListedPart, Part, RemovalReason
from inventory.models.stock import Movement, MovementKind, Refurbishment, Reservation, Stock, Store

__all__ = [
    "Installation",
    "ListedPart",
    "Movement",
    "MovementKind",
    "Part",
    "Refurbishment",
    "RemovalReason",
    "Reservation",
    "Stock",
    "Store",
]
