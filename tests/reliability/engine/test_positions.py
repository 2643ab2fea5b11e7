import numpy as np
from numpy.testing import assert_allclose

from reliability.engine import LifeData, Weibull, plotting_positions


def test_ten_lives_take_mean_ranks():
    positions = plotting_positions(LifeData(np.arange(10, 0, -1), np.ones(10)))

    assert_allclose(positions.time, np.arange(1, 11))
    assert_allclose(positions.probability, np.arange(1, 11) / 11)


def test_eleven_lives_take_median_ranks():
    positions = plotting_positions(LifeData(np.arange(1, 12), np.ones(11)))

    assert_allclose(positions.probability, (np.arange(1, 12) - 0.3) / 11.4)


def test_suspensions_adjust_the_ranks_by_johnsons_rule():
    failed = np.random.default_rng(1).random(25) < 0.6
    ranks = [0.0]
    for index in np.flatnonzero(failed):
        ranks.append(ranks[-1] + (26 - ranks[-1]) / (1 + 25 - index))

    positions = plotting_positions(LifeData(np.arange(1, 26), failed))

    assert_allclose(positions.probability, (np.array(ranks[1:]) - 0.3) / 25.4)


def test_tied_failures_share_their_last_rank_and_come_before_suspensions():
    positions = plotting_positions(LifeData([5, 5, 5, 2], [0, 1, 1, 1], count=[2, 2, 1, 1]))

    assert_allclose(positions.time, [2, 5])
    assert_allclose(positions.probability, [1 / 7, 4 / 7])


def test_huge_counts_stay_strictly_inside_zero_and_one():
    probability = plotting_positions(LifeData([1, 2], [1, 1], count=[1, 10**9])).probability

    assert 0 < probability[0] < probability[1] < 1


def test_suspensions_at_time_zero_move_no_point():
    positions = plotting_positions(LifeData([0, 3, 8], [0, 1, 1], count=[50, 1, 1]))

    assert_allclose(positions.probability, [1 / 3, 2 / 3])


def test_a_unit_is_at_risk_only_once_it_has_entered():
    positions = plotting_positions(LifeData([2, 6, 9, 7], [1, 1, 0, 1], entry=[0, 0, 4, 7]))

    assert_allclose(positions.probability, 1 - np.cumprod([2 / 3, 2 / 3, 2 / 3]))


def test_truncated_lives_trace_the_true_law():
    rng, life = np.random.default_rng(1), Weibull(2, 1)
    entry = rng.uniform(0, 1.5, 5000) * (rng.random(5000) < 0.8)
    time = np.sqrt(entry**2 + rng.exponential(size=5000))

    positions = plotting_positions(LifeData(time, np.ones(5000), entry=entry))

    assert_allclose(positions.probability, life.unreliability(positions.time), atol=0.03)


def test_no_failure_gives_no_point():
    assert plotting_positions(LifeData([3], [False])).time.size == 0
    assert plotting_positions(LifeData([], [])).probability.size == 0
