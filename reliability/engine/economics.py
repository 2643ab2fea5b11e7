"""The equivalent annual cost of keeping a machine. Cash flows at each year's end."""

import numpy as np

from .checks import FloatArray


def annual_costs(price: float, running: FloatArray, resale: FloatArray, rate: float) -> FloatArray:
    """The equivalent annual cost of keeping a machine 1, 2... years. At rate 0 this is the average cost."""
    discount = (1 + rate) ** -np.arange(1.0, len(running) + 1)
    return (price + np.cumsum(running * discount) - resale * discount) / np.cumsum(discount)
