"""The mathematics of reliability: arrays in, frozen dataclasses out."""

from .assumed_life import AssumedLife, temper_life
from .availability import Repairable
from .blocks import Group, System, UnitKind, markov_availability
from .bootstrap import Goodness, goodness_of_fit
from .bounds import Bounds
from .demand import MAX_MEAN_DEMAND, compound_demand, mean_renewal_demand, poisson_demand, renewal_demand
from .diagnosis import (
    BearingFrequencies,
    Indication,
    bearing_faults,
    bearing_faults_in_bands,
    bearing_frequencies,
    gear_faults,
    running_speed,
    shaft_faults,
)
from .economics import annual_costs
from .empirical import LifeTable, Survival, life_table, survival
from .errors import BadData, EngineError, NoFit
from .fault_tree import Gate, SolvedTree, solve_tree
from .findings import differing_lives, early_failures, failure_rates, step_in_life, wearing_modes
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
from .policy_choice import Choice, Fleet, Policy, Prices, Unit, break_even_ratio, more_failures_needed, wear_chance
from .policy_rates import Rule
from .positions import Positions, RankFit, class_positions, plotting_positions, rank_regression
from .posterior import Posterior, contradicts, given_law, weigh_lives
from .rate_change import Exposure, RateChange, RateVerdict, rate_change
from .record_checks import fit_weibull_to_dates, has_dates_only, misses_renewals, renewal_trend, wears_beyond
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
from .spectra import Envelope, Spectrum, envelope_spectrum, envelopes, spectrum_of
from .spells import Spells
from .stock import Shelf, StockCurve, optimal_stock, stock_cost
from .structures import Structure
from .text_actions import action_of
from .text_classifier import Corpus, Guesses
from .text_terms import Term
from .texts import position_of
from .timetables import Task, Timetable, critical_path
from .trend import MeanCumulative, PowerLaw, Trend, fit_power_law, laplace_trend, laplace_trends, mean_cumulative
from .usage import Usage, set_size, weigh_usage
from .wear import WearTrend, fit_wear
from .week import Slot, Week, WeekJob
from .week_delays import DAYS_LEFT_OUT, delay_costs
from .week_draft import Hindrance, LeftOut
from .week_planning import WeekPlan, plan_in_order, plan_week
from .weibull_fit import WeibullFit, fit_weibull
from .weibull_groups import WeibullFits, fit_weibull_groups

__all__ = [
    "DAYS_LEFT_OUT",
    "FAMILIES",
    "LAWS",
    "MAX_MEAN_DEMAND",
    "AssumedLife",
    "BadData",
    "BearingFrequencies",
    "Bounds",
    "Capped",
    "Choice",
    "Corpus",
    "EngineError",
    "Envelope",
    "Exponential",
    "Exposure",
    "Fleet",
    "Form",
    "Gate",
    "Goodness",
    "Group",
    "Guesses",
    "Hindrance",
    "Indication",
    "LeftOut",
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
    "Policy",
    "Positions",
    "Posterior",
    "PowerLaw",
    "Prices",
    "RankFit",
    "RateChange",
    "RateVerdict",
    "Region",
    "Regression",
    "RepairCosts",
    "Repairable",
    "Rule",
    "Shelf",
    "Slot",
    "SolvedTree",
    "Spectrum",
    "Spells",
    "StockCurve",
    "Structure",
    "Survival",
    "System",
    "Task",
    "Term",
    "Timetable",
    "Trend",
    "Uniform",
    "Unit",
    "UnitKind",
    "Usage",
    "WearTrend",
    "Week",
    "WeekJob",
    "WeekPlan",
    "Weibull",
    "WeibullFit",
    "WeibullFits",
    "action_of",
    "age_cost_rate",
    "age_replacement",
    "annual_costs",
    "bearing_faults",
    "bearing_faults_in_bands",
    "bearing_frequencies",
    "block_replacement",
    "break_even_ratio",
    "check_square",
    "class_positions",
    "common_weibull_test",
    "compound_demand",
    "contradicts",
    "critical_path",
    "delay_costs",
    "differing_lives",
    "distributions",
    "early_failures",
    "envelope_spectrum",
    "envelopes",
    "expected_events",
    "failure_rates",
    "fit_life",
    "fit_power_law",
    "fit_wear",
    "fit_weibull",
    "fit_weibull_groups",
    "fit_weibull_to_dates",
    "gear_faults",
    "given_law",
    "goodness_of_fit",
    "hahn_shapiro_test",
    "has_dates_only",
    "hidden_failure_cost",
    "inspected_cost_rate",
    "inspection_probability",
    "inspection_profit",
    "inspection_times",
    "inspections_in_a_life",
    "laplace_trend",
    "laplace_trends",
    "life_from",
    "life_table",
    "log_rank_test",
    "machines_down",
    "mann_test",
    "markov_availability",
    "mean_cumulative",
    "mean_renewal_demand",
    "mean_time_to_failure",
    "minimal_repair",
    "misfit_probability",
    "misses_renewals",
    "more_failures_needed",
    "mtbf_bounds",
    "optimal_stock",
    "plan_in_order",
    "plan_week",
    "plotting_positions",
    "poisson_demand",
    "position_of",
    "predict",
    "rank_families",
    "rank_regression",
    "rate_change",
    "redundant_pair",
    "regress",
    "renewal_demand",
    "renewal_function",
    "renewal_trend",
    "running_speed",
    "scale_without_failures",
    "set_size",
    "shaft_faults",
    "shape_one_test",
    "simulate",
    "smooth_test",
    "solve_tree",
    "spectrum_of",
    "steady_state",
    "step_in_life",
    "stock_cost",
    "stretched",
    "survival",
    "temper_life",
    "transition_matrix",
    "wear_chance",
    "wearing_modes",
    "wears_beyond",
    "weigh_lives",
    "weigh_usage",
]
