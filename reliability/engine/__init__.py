"""The mathematics of reliability: arrays in, frozen dataclasses out."""

from .availability import Repairable
from .bootstrap import Goodness, goodness_of_fit
from .bounds import Bounds
from .demand import MAX_MEAN_DEMAND, compound_demand, poisson_demand, renewal_demand
from .empirical import LifeTable, Survival, life_table, survival
from .errors import BadData, EngineError, NoFit
from .fitting import FAMILIES, LifeFit, fit_life, rank_families, scale_without_failures
from .hypotheses import (
    Outcome,
    common_weibull_test,
    hahn_shapiro_test,
    log_rank_test,
    mann_test,
    shape_one_test,
    smooth_test,
)
from .laws import LAWS, Capped, Exponential, Lognormal, Normal, Uniform, life_from, stretched
from .life import Life, Weibull
from .life_data import LifeData
from .likelihood import Form
from .misfit import misfit_probability
from .mtbf import mtbf_bounds
from .positions import Positions, RankFit, class_positions, plotting_positions, rank_regression
from .regions import Region
from .stock import StockCurve, optimal_stock, stock_cost
from .trend import MeanCumulative, PowerLaw, Trend, fit_power_law, laplace_trend, mean_cumulative
from .weibull_fit import WeibullFit, fit_weibull
from .weibull_groups import WeibullFits, fit_weibull_groups

__all__ = [
    "FAMILIES",
    "LAWS",
    "MAX_MEAN_DEMAND",
    "BadData",
    "Bounds",
    "Capped",
    "EngineError",
    "Exponential",
    "Form",
    "Goodness",
    "Life",
    "LifeData",
    "LifeFit",
    "LifeTable",
    "Lognormal",
    "MeanCumulative",
    "NoFit",
    "Normal",
    "Outcome",
    "Positions",
    "PowerLaw",
    "RankFit",
    "Region",
    "Repairable",
    "StockCurve",
    "Survival",
    "Trend",
    "Uniform",
    "Weibull",
    "WeibullFit",
    "WeibullFits",
    "class_positions",
    "common_weibull_test",
    "compound_demand",
    "fit_life",
    "fit_power_law",
    "fit_weibull",
    "fit_weibull_groups",
    "goodness_of_fit",
    "hahn_shapiro_test",
    "laplace_trend",
    "life_from",
    "life_table",
    "log_rank_test",
    "mann_test",
    "mean_cumulative",
    "misfit_probability",
    "mtbf_bounds",
    "optimal_stock",
    "plotting_positions",
    "poisson_demand",
    "rank_families",
    "rank_regression",
    "renewal_demand",
    "scale_without_failures",
    "shape_one_test",
    "smooth_test",
    "stock_cost",
    "stretched",
    "survival",
]
