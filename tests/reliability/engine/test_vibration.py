from dataclasses import astuple

import pytest

from reliability import engine


def test_a_bearings_frequencies_follow_its_geometry_and_contact_angle():
    # d / D x cos 60° = 0.1
    found = engine.bearing_frequencies(20, elements=8, element_diameter=10, pitch_diameter=50, contact_angle=60)

    assert astuple(found) == pytest.approx((80 * 0.9, 80 * 1.1, 10 * 0.9, 50 * 0.99))
