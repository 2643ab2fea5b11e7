import numpy as np
import pytest

from reliability.engine import LifeData, fit_weibull, misfit_probability

pytestmark = pytest.mark.filterwarnings("error")


def probability(*columns):
    return misfit_probability(LifeData(*columns), fit_weibull(*columns))


def rejections(draw, size, samples):
    rng = np.random.default_rng(size)
    return np.mean([p < 0.05 for _ in range(samples) if (p := probability(*draw(rng, size))) is not None])


def stopped(life, stop, entry=None):
    return np.minimum(life, stop), life <= stop, None, entry


def complete(rng, size):
    return stopped(rng.weibull(0.7, size), np.inf)


def censored(rng, size):
    return stopped(rng.weibull(2, size), 1.4 * rng.weibull(2, size))


def truncated(rng, size):
    entry = np.append(0, rng.uniform(0, 1, size - 1))
    return stopped(np.sqrt(entry**2 + rng.exponential(size=size)), entry + 0.8, entry)


def two_modes(rng, size):
    return stopped(np.where(rng.random(size) < 0.4, 0.2 * rng.weibull(3, size), rng.weibull(5, size)), 1.1)


def bathtub(rng, size):
    return stopped(np.minimum(3 * rng.weibull(0.5, size), rng.weibull(5, size)), 1.1)


@pytest.mark.parametrize("size", [15, 30, 300])
@pytest.mark.parametrize("draw", [complete, censored, truncated])
def test_a_true_weibull_is_rejected_about_one_time_in_twenty(draw, size):
    assert 0.02 < rejections(draw, size, samples=500) < 0.08


@pytest.mark.parametrize("draw", [two_modes, bathtub])
def test_lives_that_are_not_weibull_are_rejected(draw):
    assert rejections(draw, size=50, samples=100) > 0.9


def test_seven_failures_are_too_few_to_judge():
    assert probability(np.arange(1, 21), np.arange(20) < 7) is None


def test_counts_and_the_unit_of_time_leave_the_answer_unchanged():
    time, failed, _, _ = censored(np.random.default_rng(1), 20)
    count = np.arange(20) % 2 + 1

    assert probability(time * 1e100, failed, count) == pytest.approx(
        probability(time.repeat(count), failed.repeat(count))
    )
