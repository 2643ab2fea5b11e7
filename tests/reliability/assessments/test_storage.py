import struct

import numpy as np
import pytest

from reliability.assessments.storage import MARK, packed, stored_lives, unpacked
from reliability.models import Assessment
from tests.plant import assess, report

# One life as the form without a version held it.
UNMARKED = struct.pack("<dd?i?qqd??qd", 120.5, 20.0, True, 2, True, 7, 31, 480_000.0, False, False, 4, 1.5)


@pytest.mark.parametrize("stored", [UNMARKED, memoryview(UNMARKED), MARK + b"\1" + UNMARKED])
def test_version_1_is_read_with_or_without_its_mark(stored):
    [life] = unpacked(stored)

    assert life[["time", "entry", "failed", "count", "equipment", "record"]].tolist() == (120.5, 20, True, 2, 7, 31)
    assert life[["ended", "mode", "downtime"]].tolist() == (480_000, 4, 1.5)


def test_no_life_can_begin_with_the_mark():
    assert np.isnan(struct.unpack("<d", MARK)[0])


def test_no_lives_are_read_as_none():
    assert len(unpacked(b"")) == len(unpacked(packed(unpacked(b"")))) == 0


def test_a_later_version_is_refused_by_name():
    with pytest.raises(ValueError, match="version 200"):
        unpacked(MARK + bytes([200]) + UNMARKED)


def test_an_assessment_stores_its_lives_with_the_mark(pump):
    report(pump, down_at=1000, up_at=1010)
    stored = Assessment.objects.get(pk=assess(pump).pk)

    assert bytes(stored.lives).startswith(MARK)
    assert stored_lives(stored)["time"].tolist() == [1000, 8990]
