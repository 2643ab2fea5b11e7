"""The mathematics of reliability: arrays in, frozen dataclasses out."""

from .availability import Repairable
from .bootstrap import Goodness, goodness_of_fit
from .bounds import Bounds
from .demand import MAX_MEAN_DEMAND, compound_demand, poisson_demand, renewal_demand
from .diagnosis import (
    BearingFrequencies,
    Indication,
    bearing_faults,
    bearing_frequencies,
    gear_faults,
    running_speed,
    shaft_faults,
)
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
from .inspection import (
    hidden_failure_cost,
    inspected_cost_rate,
    inspection_probability,
    inspection_profit,
    inspection_times,
    inspections_in_a_life,
)
from .laws import LAWS, Capped, Exponential, Lognormal, Normal, Uniform, life_from, stretched
from .life import Life, Weibull
from .life_data import LifeData
from .likelihood import Form
from .misfit import misfit_probability
from .mtbf import mtbf_bounds
from .positions import Positions, RankFit, class_positions, plotting_positions, rank_regression
from .regions import Region
from .replacement import (
    RepairCosts,
    age_cost_rate,
    age_replacement,
    block_replacement,
    minimal_repair,
    renewal_function,
)
from .searching import Optimum
from .spectra import Spectrum, envelope_spectrum, spectrum_of
from .stock import StockCurve, optimal_stock, stock_cost
from .trend import MeanCumulative, PowerLaw, Trend, fit_power_law, laplace_trend, mean_cumulative
from .wear import WearTrend, fit_wear
from .weibull_fit import WeibullFit, fit_weibull
from .weibull_groups import WeibullFits, fit_weibull_groups

__all__ = [
    "FAMILIES",
    "LAWS",
    "MAX_MEAN_DEMAND",
    "BadData",
    "BearingFrequencies",
    "Bounds",
    "Capped",
    "EngineError",
    "Exponential",
    "Form",
    "Goodness",
    "Indication",
    "Life",
    "LifeData",
    "LifeFit",
    "LifeTable",
    "Lognormal",
    "MeanCumulative",
    "NoFit",
    "Normal",
    "Optimum",
    "Outcome",
    "Positions",
    "PowerLaw",
    "RankFit",
    "Region",
    "RepairCosts",
    "Repairable",
    "Spectrum",
    "StockCurve",
    "Survival",
    "Trend",
    "Uniform",
    "WearTrend",
    "Weibull",
    "WeibullFit",
    "WeibullFits",
    "age_cost_rate",
    "age_replacement",
    "bearing_faults",
    "bearing_frequencies",
    "block_replacement",
    "class_positions",
    "common_weibull_test",
    "compound_demand",
    "envelope_spectrum",
    "fit_life",
    "fit_power_law",
    "fit_wear",
    "fit_weibull",
    "fit_weibull_groups",
    "gear_faults",
    "goodness_of_fit",
    "hahn_shapiro_test",
    "hidden_failure_cost",
    "inspected_cost_rate",
    "inspection_probability",
    "inspection_profit",
    "inspection_times",
    "inspections_in_a_life",
    "laplace_trend",
    "life_from",
    "life_table",
    "log_rank_test",
    "mann_test",
    "mean_cumulative",
    "minimal_repair",
    "misfit_probability",
    "mtbf_bounds",
    "optimal_stock",
    "plotting_positions",
    "poisson_demand",
    "rank_families",
    "rank_regression",
    "renewal_demand",
    "renewal_function",
    "running_speed",
    "scale_without_failures",
    "shaft_faults",
    "shape_one_test",
    "smooth_test",
    "spectrum_of",
    "stock_cost",
    "stretched",
    "survival",
]
