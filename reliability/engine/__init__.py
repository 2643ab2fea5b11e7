"""The mathematics of reliability: arrays in, frozen dataclasses out."""

from .availability import Repairable
from .blocks import Group, System, UnitKind, markov_availability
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
from .economics import annual_costs
from .empirical import LifeTable, Survival, life_table, survival
from .errors import BadData, EngineError, NoFit
from .fault_tree import Gate, SolvedTree, solve_tree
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
from .markov import (
    check_square,
    distributions,
    machines_down,
    mean_time_to_failure,
    redundant_pair,
    steady_state,
    transition_matrix,
)
from .misfit import misfit_probability
from .mtbf import mtbf_bounds
from .positions import Positions, RankFit, class_positions, plotting_positions, rank_regression
from .regions import Region
from .regression import Regression, predict, regress
from .replacement import (
    RepairCosts,
    age_cost_rate,
    age_replacement,
    block_replacement,
    minimal_repair,
    renewal_function,
)
from .searching import Optimum
from .simulation import expected_events, simulate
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
    "Gate",
    "Goodness",
    "Group",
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
    "Regression",
    "RepairCosts",
    "Repairable",
    "SolvedTree",
    "Spectrum",
    "StockCurve",
    "Survival",
    "System",
    "Trend",
    "Uniform",
    "UnitKind",
    "WearTrend",
    "Weibull",
    "WeibullFit",
    "WeibullFits",
    "age_cost_rate",
    "age_replacement",
    "annual_costs",
    "bearing_faults",
    "bearing_frequencies",
    "block_replacement",
    "check_square",
    "class_positions",
    "common_weibull_test",
    "compound_demand",
    "distributions",
    "envelope_spectrum",
    "expected_events",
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
    "machines_down",
    "mann_test",
    "markov_availability",
    "mean_cumulative",
    "mean_time_to_failure",
    "minimal_repair",
    "misfit_probability",
    "mtbf_bounds",
    "optimal_stock",
    "plotting_positions",
    "poisson_demand",
    "predict",
    "rank_families",
    "rank_regression",
    "redundant_pair",
    "regress",
    "renewal_demand",
    "renewal_function",
    "running_speed",
    "scale_without_failures",
    "shaft_faults",
    "shape_one_test",
    "simulate",
    "smooth_test",
    "solve_tree",
    "spectrum_of",
    "steady_state",
    "stock_cost",
    "stretched",
    "survival",
    "transition_matrix",
]
