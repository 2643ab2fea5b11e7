"""A line or a parabola by least squares, with the usual tests."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from .checks import FloatArray
from .errors import BadData


@dataclass(frozen=True)
class Regression:
    """Coefficients begin with the constant. Akaike and Schwarz are divided by the number of points."""

    degree: int
    coefficients: list[float]
    standard_errors: list[float]
    t_statistics: list[float]
    t_probabilities: list[float]
    r_squared: float
    adjusted_r_squared: float
    f_statistic: float
    f_probability: float
    standard_error: float
    akaike: float
    schwarz: float
    durbin_watson: float
    jarque_bera: float
    jarque_bera_probability: float
    white: float
    white_probability: float
    theil: float
    residuals: list[float]


def _powers(x: FloatArray, at: FloatArray, degree: int) -> FloatArray:
    """The powers of standardised x, which keeps a parabola in years or in millions well conditioned."""
    return np.vander((at - x.mean()) / x.std(), degree + 1, increasing=True)


def _residuals(design: FloatArray, y: FloatArray) -> FloatArray:
    return y - design @ np.linalg.lstsq(design, y)[0]


@np.errstate(all="ignore")
def regress(x: FloatArray, y: FloatArray, degree: int) -> Regression:
    from scipy import special

    count, terms = len(x), degree + 1
    if len(y) != count:
        raise BadData("There are %(y)s values of y for %(x)s of x.", "length-mismatch", y=len(y), x=count)
    if count <= terms or np.linalg.matrix_rank(np.nan_to_num(_powers(x, x, degree))) < terms or not np.ptp(y):
        raise BadData(
            "It takes %(points)s points, with %(terms)s different values of x and two of y.",
            "too-few",
            points=terms + 1,
            terms=terms,
        )
    design, free = _powers(x, x, degree), count - terms
    errors, inverse = _residuals(design, y), np.linalg.pinv(design)
    squares, total = errors @ errors, np.sum((y - y.mean()) ** 2)
    standard = Polynomial([-x.mean() / x.std(), 1 / x.std()])
    to_raw = np.array([np.pad((raw := (standard**power).coef), (0, terms - len(raw))) for power in range(terms)]).T
    coefficients, spread = to_raw @ inverse @ y, np.sqrt(squares / free * np.sum((to_raw @ inverse) ** 2, axis=1))
    deviance, f = count * (1 + np.log(2 * np.pi * squares / count)), (total - squares) / degree / (squares / free)
    scaled = errors / np.sqrt(squares / count)
    normality = count / 6 * (np.mean(scaled**3) ** 2 + (np.mean(scaled**4) - 3) ** 2 / 4)
    unexplained = _residuals(_powers(x, x, 2 * degree), np.nan_to_num(scaled**2))
    white = count * (1 - unexplained @ unexplained / np.sum((scaled**2 - 1) ** 2))
    return Regression(
        degree,
        coefficients.tolist(),
        spread.tolist(),
        (coefficients / spread).tolist(),
        (2 * special.stdtr(free, -np.abs(coefficients / spread))).tolist(),
        float(1 - squares / total),
        float(1 - squares / free / (total / (count - 1))),
        float(f),
        float(special.fdtrc(degree, free, f)),
        math.sqrt(squares / free),
        float(deviance + 2 * terms) / count,
        float(deviance + terms * math.log(count)) / count,
        float(np.sum(np.diff(errors) ** 2) / squares),
        float(normality),
        float(special.chdtrc(2, normality)),
        float(white),
        float(special.chdtrc(2 * degree, white)),
        float(np.sqrt(squares) / (np.linalg.norm(y) + np.linalg.norm(y - errors))),
        errors.tolist(),
    )


def predict(x: FloatArray, y: FloatArray, degree: int, at: FloatArray, confidence: float) -> FloatArray:
    """Rows of the fit at each point, and the two edges of the band for a further observation there."""
    from scipy.special import stdtrit

    design, free = _powers(x, x, degree), len(x) - degree - 1
    weights = _powers(x, at, degree) @ np.linalg.pinv(design)
    deviation = np.linalg.norm(_residuals(design, y)) / math.sqrt(free)
    margin = stdtrit(free, (1 + confidence) / 2) * deviation * np.sqrt(1 + np.sum(weights**2, axis=1))
    return (weights @ y)[:, None] + np.outer(margin, [0, -1, 1])
