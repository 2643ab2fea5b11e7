from inventory.models.notices import StockNotice
from inventory.models.parts import Installation, ListedPart, Part, RemovalReason
from inventory.models.purchasing import Offer, Purchase, PurchaseLine, PurchaseStatus
from inventory.models.stock import Movement, MovementKind, Refurbishment, Reservation, Stock, Store
from inventory.models.summaries import LedgerSummary
from inventory.models.units import SerialUnit, UnitState

__all__ = [
    "Installation",
    "LedgerSummary",
    "ListedPart",
    "Movement",
    "MovementKind",
    "Offer",
    "Part",
    "Purchase",
    "PurchaseLine",
    "PurchaseStatus",
    "Refurbishment",
    "RemovalReason",
    "Reservation",
    "SerialUnit",
    "Stock",
    "StockNotice",
    "Store",
    "UnitState",
]
