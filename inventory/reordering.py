# Placeholder from the lead so that the tree imports: the purchasing helper overwrites this file.
from decimal import Decimal

from django.db.models import Value

demand_sources = []


def on_order(part_ids):
    return {}


def on_order_subquery(part_ref, store_ref=None):
    return Value(Decimal(0))
