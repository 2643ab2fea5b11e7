from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver

from cmms.core.models import User
from inventory.models import Movement
from inventory.services import purchasing
from inventory.signals import stock_moved


@receiver(stock_moved)
def follow_deliveries(movements: Sequence[Movement], by: User | None, **kwargs: Any) -> None:
    purchasing.follow_movements(movements, by)
