"""Score the advice against the truth, and time it: `python -m benchmarks.advice [PLANTS] [--speed]`."""

import argparse

from benchmarks.plant import set_up

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("plants", type=int, nargs="?", help="for each kind of records: 100, or 10 with --speed")
parser.add_argument("--speed", action="store_true", help="print the timings alone")
options = parser.parse_args()

set_up()

# Django must be set up first, and its settings limit numpy to one thread.
import numpy as np  # noqa: E402

from benchmarks.advice import batches, records, scenarios, scoring, speed, stock  # noqa: E402

PARTS = 500


def print_scores(plants: int) -> None:
    print(f"{plants} simulated plants a row. A failure costs {scenarios.FAILED / scenarios.PLANNED} planned renewals.")
    print("| Records | Failures | Advice | No change | Harmed | Range holds |\n|---|---|---|---|---|---|")
    scores = {}
    for scenario in (*scenarios.CLEAN, *scenarios.UNTIDY):
        row = scores[scenario.name] = scoring.score(scenario, plants)
        holds = f"{sum(row.ranges_hold)} of {len(row.ranges_hold)}" if row.ranges_hold else ""
        costs = f"{row.advised:.1%} | {row.unchanged:.0%} | {row.harmed:.0%}"
        print(f"| {scenario.name} | {row.failures:.0f} | {costs} | {holds} |")
    untidy = [scores[scenario.name] for scenario in scenarios.UNTIDY]
    _failures, advised, unchanged, harmed = np.mean([row[:4] for row in untidy], axis=0)
    held = np.mean([holds for row in untidy for holds in row.ranges_hold])
    print(f"| **Mean of the untidy rows** | | **{advised:.1%}** | {unchanged:.0%} | {harmed:.1%} | {held:.0%} |")


def print_stock() -> None:
    stated, seen = stock.score_stock(PARTS)
    print(
        f"Stock, {PARTS} parts: the stated chance of running out is {stated:.1%}, and the simulation sees {seen:.1%}."
    )


def print_timings() -> None:
    whole, single = speed.milliseconds()
    print(f"The engine takes {whole:.1f} ms a population, {whole / single:.1f} times one Weibull fit and its best age.")
    worked_out, kept = batches.milliseconds()
    print(
        f"In the worker's batches, advice takes {worked_out:.1f} ms a population, and {kept:.1f} ms where it is kept."
    )


if options.speed:
    for number, kind in enumerate((*scenarios.CLEAN, *scenarios.UNTIDY)):
        records.add_plants(kind, f"S{number}", options.plants or 10, np.random.default_rng(number))
    print_timings()
else:
    print_scores(options.plants or 100)
    print_timings()
    print_stock()
