import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reliability.engine.roots import find_root, find_roots


def flattening(x, root):
    """Plain Newton steps run away from the root of an arctangent."""
    return np.arctan(x - root), 1 / (1 + (x - root) ** 2)


@pytest.mark.parametrize("start", [1e-9, 45.0, 1e9])
def test_the_root_is_found_from_any_start(start):
    assert find_root(lambda x: flattening(x, 50), start) == pytest.approx(50, rel=1e-12)


def test_bisection_finishes_when_the_slope_is_useless():
    assert find_root(lambda x: (x - 3, 0.0), 1.0) == pytest.approx(3, rel=1e-12)


def test_a_function_without_a_root_gives_nan():
    assert math.isnan(find_root(lambda x: (1.0, 0.0), 1.0))


def test_many_roots_are_found_at_once_and_nan_starts_are_skipped():
    roots = find_roots(lambda x, _: flattening(x, np.array([50, 7, 1, -1])), np.array([1e-9, 1e9, np.nan, 1]))

    assert_allclose(roots, [50, 7, np.nan, np.nan], rtol=1e-12)
