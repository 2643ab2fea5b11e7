"""The engine's time for one population's advice, beside that of one Weibull fit and its best age."""

from time import process_time

import numpy as np

from reliability import engine

POPULATIONS, MACHINES, LIVES = 200, 12, 4


def milliseconds() -> tuple[float, float]:
    """The medians for weighing and choosing, and for the single Weibull."""
    random, times = np.random.default_rng(0), []
    machine, turn = np.divmod(np.arange(MACHINES * LIVES), LIVES)
    units = [engine.Unit(8760, machine=number) for number in range(MACHINES)]
    for _ in range(POPULATIONS):
        failed = turn < LIVES - 1
        lengths = 9000 * random.weibull(2.8, len(machine)) * np.where(failed, 1, random.random(len(machine)))
        fitted_at = (np.cumsum(lengths.reshape(MACHINES, LIVES), axis=1)).ravel() - lengths
        spells = engine.Spells.of(
            lengths, failed, machine=machine, follows_failure=turn > 0, fitted_at=fitted_at, entry_as_old=fitted_at
        )
        began = process_time()
        fleet = engine.Fleet(engine.weigh_lives(spells, as_old_odds=0.1), units)
        _answers = engine.Choice(fleet, engine.Prices(1, 5)).best, engine.break_even_ratio(fleet)
        weighed = process_time()
        engine.age_replacement(engine.fit_weibull(lengths, failed).life, engine.RepairCosts(1, 5))
        times.append((weighed - began, process_time() - weighed))
    whole, single = 1000 * np.median(times, axis=0)
    return float(whole), float(single)
