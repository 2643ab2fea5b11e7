from importlib import import_module

from reliability.workbench.analyses.base import ANALYSES, Analysis, Topic

__all__ = ["ANALYSES", "Analysis", "Topic"]

# Importing a module declares its analyses. Pages list them in this order.
for module in (
    *("life_fit", "life_table", "probability_fit", "comparison", "remaining", "trend"),
    *("maintainability", "availability", "cohorts"),
    *("replacement", "inspection", "stock_cost", "stock_service", "wear", "vibration"),
    *("fmeca", "fault_tree", "block_diagram", "markov", "crews", "economic_life", "regression", "quality"),
    *("critical_path", "repair_methods"),
):
    import_module(f"{__name__}.{module}")
