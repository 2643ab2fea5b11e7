import math

import pytest
from scipy import stats

from reliability.engine import BadData, mtbf_bounds


@pytest.mark.parametrize("failures", [1, 7, 5000])
def test_bounds_follow_the_chi_square_law(failures):
    expected = 2400 / stats.chi2.ppf(0.975, 2 * failures + 2), 2400 / stats.chi2.ppf(0.025, 2 * failures)

    assert mtbf_bounds(1200, failures, confidence=0.95) == pytest.approx(expected)


def test_no_failure_gives_only_a_lower_bound():
    assert mtbf_bounds(1200, 0) == pytest.approx((1200 / -math.log(0.05), math.inf))


@pytest.mark.parametrize("arguments", [(-1, 2), (math.nan, 2), (10, -1), (10, 1.5), (10, 2, 1.0)])
def test_impossible_figures_are_refused(arguments):
    with pytest.raises(BadData):
        mtbf_bounds(*arguments)
