from workorders.imports.orders import OrderRules
from workorders.imports.plans import PlanRules

__all__ = ["OrderRules", "PlanRules"]
