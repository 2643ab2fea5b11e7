"""Score the advice against the truth: `python -m benchmarks.advice [PLANTS]`."""

import sys

from benchmarks.plant import set_up

set_up()

# Django must be set up first, and its settings limit numpy to one thread.
import numpy as np  # noqa: E402

from benchmarks.advice import scenarios, scoring, speed, stock  # noqa: E402

PLANTS, PARTS = int(sys.argv[1]) if sys.argv[1:] else 100, 500

print(f"{PLANTS} simulated plants a row. A failure costs {scenarios.FAILED / scenarios.PLANNED} planned renewals.")
print("| Records | Failures | Advice | No change | Harmed | Range holds |\n|---|---|---|---|---|---|")
scores = {}
for scenario in (*scenarios.CLEAN, *scenarios.UNTIDY):
    row = scores[scenario.name] = scoring.score(scenario, PLANTS)
    holds = f"{sum(row.ranges_hold)} of {len(row.ranges_hold)}" if row.ranges_hold else ""
    costs = f"{row.advised:.1%} | {row.unchanged:.0%} | {row.harmed:.0%}"
    print(f"| {scenario.name} | {row.failures:.0f} | {costs} | {holds} |")
untidy = [scores[scenario.name] for scenario in scenarios.UNTIDY]
_failures, advised, unchanged, harmed = np.mean([row[:4] for row in untidy], axis=0)
held = np.mean([holds for row in untidy for holds in row.ranges_hold])
print(f"| **Mean of the untidy rows** | | **{advised:.1%}** | {unchanged:.0%} | {harmed:.1%} | {held:.0%} |")
whole, single = speed.milliseconds()
print(f"The engine takes {whole:.1f} ms a population, {whole / single:.1f} times one Weibull fit and its best age.")
stated, seen = stock.score_stock(PARTS)
print(f"Stock, {PARTS} parts: the stated chance of running out is {stated:.1%}, and the simulation sees {seen:.1%}.")
