import numpy as np
import pytest

from reliability import engine


def test_a_pair_that_is_repaired_only_once_it_is_down_follows_its_balance_equations():
    fail, mend = 0.01, 0.1
    # In the time that one unit is repaired and the other under repair: both up, one failed, and both failed.
    both, one, down = mend / (2 * fail), mend / fail, (mend + fail) / mend
    whole = both + one + down + 1

    found = engine.redundant_pair(fail, mend)["repair_on_system_failure"]

    assert (found.unavailability, found.repairing) == pytest.approx((down / whole, (down + 1) / whole))


def test_counts_become_shares_of_their_row_and_a_state_never_left_stays():
    found = engine.transition_matrix(np.array([[1.0, 3], [0, 0]]), ["Good", "Worn"], counts=True)

    assert found.tolist() == [[0.25, 0.75], [0, 1]]
