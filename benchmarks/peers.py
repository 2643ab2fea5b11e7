"""Times the libraries on saved lives. It runs in their own environment, where `reliability` is PyPI's and not ours."""

import json
import sys
import timeit
import warnings
from functools import partial
from importlib import import_module, metadata
from typing import Any

import numpy as np

Estimate = tuple[float, float]


def with_scipy(time: Any, failed: Any) -> Estimate:
    stats = import_module("scipy.stats")
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(time, ~failed), floc=0)
    return shape, scale


def with_reliability(time: Any, failed: Any) -> Estimate:
    quiet = {"show_probability_plot": False, "print_results": False}
    fit = import_module("reliability.Fitters").Fit_Weibull_2P(time[failed], time[~failed], **quiet)
    return fit.beta, fit.alpha


def with_surpyval(time: Any, failed: Any) -> Estimate:
    scale, shape = import_module("surpyval").Weibull.fit(time, c=(~failed).astype(int)).params
    return shape, scale


def with_lifelines(time: Any, failed: Any) -> Estimate:
    fit = import_module("lifelines").WeibullFitter().fit(time, failed)
    return fit.rho_, fit.lambda_


def with_relife(time: Any, failed: Any) -> Estimate:
    shape, rate = import_module("relife.lifetime_models").Weibull().fit(time, event=failed).get_params()
    return shape, 1 / rate


def fit_each(fit: Any, times: Any, flags: Any) -> list[Estimate]:
    return [fit(time, failed) for time, failed in zip(times, flags, strict=True)]


def main() -> None:
    """Time the fits on a file that holds `time` and `failed`, with one row for each sample."""
    warnings.simplefilter("ignore")
    lives, found = np.load(sys.argv[1]), {}
    for fit in (with_scipy, with_reliability, with_surpyval, with_lifelines, with_relife):
        name, run = fit.__name__.removeprefix("with_"), partial(fit_each, fit, lives["time"], lives["failed"])
        estimates = np.array(run()).tolist()  # This first run also pays for the imports.
        seconds = min(timeit.repeat(run, number=1, repeat=max(2, min(20, int(1 / timeit.timeit(run, number=1))))))
        found[f"{name} {metadata.version(name)}"] = {"estimates": estimates, "seconds": seconds / len(estimates)}
    print(json.dumps(found))


if __name__ == "__main__":
    main()
