"""Whether bounds and verdicts hold as often as they claim: `python -m benchmarks.calibration`."""

from typing import NamedTuple

import numpy as np

from reliability import engine

SHAPE = 2.0


class Calibration(NamedTuple):
    coverage: float
    rejections: float
    bias: float
    corrected_bias: float


def calibrate(lives: int, samples: int) -> Calibration:
    """Measure coverage, false verdicts and bias on seeded Weibull samples, a third of them randomly suspended."""
    random, rows = np.random.default_rng(lives), list[tuple[float, ...]]()
    while len(rows) < samples:
        life, stop = random.weibull(SHAPE, lives), 2 ** (1 / SHAPE) * random.weibull(SHAPE, lives)
        fit = engine.fit_life(engine.LifeData(np.minimum(life, stop), life <= stop))
        if (goodness := engine.goodness_of_fit(fit)) and goodness.corrected_shape:
            low, high = fit.region(0.9).parameter_bounds()["shape"]
            biases = (shape / SHAPE - 1 for shape in (fit.life.law()["shape"], goodness.corrected_shape))
            rows.append((low <= SHAPE <= high, goodness.verdict.probability < 0.05, *biases))
    return Calibration(*np.mean(rows, axis=0).tolist())


def main() -> None:
    print(f"{'lives':<8}{'90 % bounds hold':>18}{'true law rejected':>19}{'bias of shape':>15}{'corrected':>11}")
    for lives in (15, 30):
        found = calibrate(lives, 4000)
        print(
            f"{lives:<8}{found.coverage:>18.1%}{found.rejections:>19.1%}{found.bias:>15.1%}{found.corrected_bias:>11.1%}"
        )


if __name__ == "__main__":
    main()
