"""Helpers that put stock into the plant."""

from decimal import Decimal

from inventory.models import Movement, Stock, Store
from inventory.services.stock import movements
from tests.samples import store as save


def add_store(code="MAIN", **fields):
    return Store.objects.with_code(code).first() or save(Store(code=code, name=code.title(), **fields))


def move(kind, part, quantity, cost=None, store="MAIN", by=None, **fields):
    amounts = {"quantity": Decimal(str(quantity)), "unit_cost": None if cost is None else Decimal(str(cost))}
    return movements.save(Movement(kind=kind, part=part, store=add_store(store), **amounts, **fields), by=by)


def held(part, store="MAIN"):
    return Stock.objects.get(part=part, store__code=store)
