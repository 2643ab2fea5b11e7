import pickle

import numpy as np
import pytest

from reliability.engine import BadData, LifeData


@pytest.mark.parametrize(
    ("change", "code", "row"),
    [
        ({"time": [1, -2, 3]}, "negative", 1),
        ({"time": [1, 2, np.nan]}, "not-a-number", 2),
        ({"time": [np.inf, 2, 3]}, "not-a-number", 0),
        ({"time": [1, "soon", 3]}, "not-a-number", None),
        ({"time": [[1, 2, 3]]}, "not-a-list", None),
        ({"time": [1, 0, 0]}, "failure-at-zero", 2),
        ({"failed": [True]}, "length-mismatch", None),
        ({"failed": np.array([True])}, "length-mismatch", None),
        ({"failed": [1, 2, 0]}, "bad-flag", 1),
        ({"failed": [1, None, 0]}, "bad-flag", 1),
        ({"count": [1, 0, 1]}, "bad-count", 1),
        ({"count": [1, 1, 1.5]}, "bad-count", 2),
        ({"count": [1e10, 1, 1]}, "past-limit", 0),
        ({"entry": [0, 2.5, 0]}, "entry-after-time", 1),
        ({"entry": [0, 0, -1]}, "negative", 2),
    ],
)
def test_bad_lives_are_refused_with_their_row(change, code, row):
    with pytest.raises(BadData) as refusal:
        LifeData(**{"time": [1, 2, 3], "failed": [True, False, True], **change})

    assert (refusal.value.code, refusal.value.row) == (code, row)


def test_counts_add_up_to_failures_and_suspensions():
    data = LifeData([1, 2, 0], [1, 0, 0], count=[2, 3, 4])

    assert (data.failures, data.suspensions, data.truncated) == (2, 7, False)


def test_lives_cannot_change_once_checked():
    time = np.array([1.0, 2.0])
    data = LifeData(time, [1, 0])
    time[0] = -1

    assert data.time[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.time[0] = -1


def test_a_refusal_can_cross_processes():
    copy = pickle.loads(pickle.dumps(BadData("Wrong.", "negative", row=3)))

    assert (str(copy), copy.code, copy.row) == ("Wrong.", "negative", 3)
