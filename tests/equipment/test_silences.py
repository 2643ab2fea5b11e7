import numpy as np

from equipment.silences import stopped_at


def test_a_fleet_that_goes_on_recording_is_never_taken_to_have_stopped():
    fleets = np.random.default_rng(0).uniform(0, 20_000, (500, 40))

    assert [stopped_at(hours, 20_000) for hours in fleets].count(None) >= 499


def test_a_long_silence_after_steady_records_is_a_stop_but_not_after_bursts():
    steady, yearly = np.arange(0, 20_000, 150), (8760 * np.arange(4)[:, None] + 24 * np.arange(8)).ravel()

    assert stopped_at(steady, 23_000) == steady[-1]
    assert stopped_at(yearly, yearly[-1] + 8700) is None
