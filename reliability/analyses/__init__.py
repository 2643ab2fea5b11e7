from reliability.analyses.base import Analysis
from reliability.analyses.life_fit import LIFE_FIT
from reliability.analyses.stock_cost import STOCK_COST

ANALYSES = {analysis.name: analysis for analysis in (LIFE_FIT, STOCK_COST)}

__all__ = ["ANALYSES", "Analysis"]
