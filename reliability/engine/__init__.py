"""The mathematics of reliability: arrays in, frozen dataclasses out."""

from .bounds import Bounds
from .demand import MAX_MEAN_DEMAND, compound_demand, poisson_demand, renewal_demand
from .errors import BadData, EngineError, NoFit
from .life import Life, Weibull
from .life_data import LifeData
from .likelihood_ratio import likelihood_bounds, quantile_bounds, reliability_band
from .misfit import misfit_probability
from .mtbf import mtbf_bounds
from .positions import Positions, plotting_positions
from .stock import StockCurve, optimal_stock, stock_cost
from .trend import PowerLaw, Trend, fit_power_law, laplace_trend
from .weibull_fit import WeibullFit, fit_weibull
from .weibull_groups import WeibullFits, fit_weibull_groups

__all__ = [
    "MAX_MEAN_DEMAND",
    "BadData",
    "Bounds",
    "EngineError",
    "Life",
    "LifeData",
    "NoFit",
    "Positions",
    "PowerLaw",
    "StockCurve",
    "Trend",
    "Weibull",
    "WeibullFit",
    "WeibullFits",
    "compound_demand",
    "fit_power_law",
    "fit_weibull",
    "fit_weibull_groups",
    "laplace_trend",
    "likelihood_bounds",
    "misfit_probability",
    "mtbf_bounds",
    "optimal_stock",
    "plotting_positions",
    "poisson_demand",
    "quantile_bounds",
    "reliability_band",
    "renewal_demand",
    "stock_cost",
]
