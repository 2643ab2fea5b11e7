import pytest

from cmms.core.errors import BatchRefused, RuleBroken
from inventory.models import Installation
from inventory.services import installations
from tests import plant


@pytest.fixture
def bearing(db):
    return plant.add_part()


def remove(api, fitted, hour, **fields):
    removal = {"removed_at": plant.at(hour), "removal_reason": "failure", **fields}
    return api.post(f"/api/v1/installations/{fitted.pk}/remove/", removal)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"removed_at": 5}, "removed_at"),
        ({"removed_at": 20, "reason": ""}, "removal_reason"),
        ({"removal_reason": "failure"}, "removed_at"),
        ({"quantity": 0}, "quantity"),
    ],
)
def test_an_impossible_installation_is_refused(bearing, pump, fields, field):
    with pytest.raises(RuleBroken) as refusal:
        plant.fit(bearing, pump, 10, **fields)
    assert refusal.value.field == field


@pytest.mark.parametrize("span", [(0, None), (0, 11), (15, 16), (19, None)])
def test_a_position_holds_one_part_at_a_time(bearing, pump, span):
    plant.fit(bearing, pump, 10, 20, position="Drive end")

    with pytest.raises(RuleBroken, match="still holds"):
        plant.fit(bearing, pump, *span, position=" drive END")


def test_lives_may_touch_and_unnamed_positions_may_overlap(bearing, pump):
    for span in [(10, 20), (0, 10), (20, None)]:
        plant.fit(bearing, pump, *span, position="Drive end")
        plant.fit(bearing, pump, 0)

    assert Installation.objects.count() == 6


def test_a_batch_cannot_fill_a_position_twice(bearing, pump):
    batch = [Installation(part=bearing, equipment=pump, position="A", installed_at=plant.at(h)) for h in (1, 2)]

    with pytest.raises(BatchRefused) as refusal:
        installations.save_all(batch, by=None)
    assert [problem.record.installed_at for problem in refusal.value.problems] == [plant.at(2)]


def test_replacing_ends_one_life_and_begins_the_next(api, bearing, pump):
    remove(api, plant.fit(bearing, pump, 10, position="A", quantity=2), 50, replaced=True)

    assert list(Installation.objects.values_list("installed_at", "removed_at", "position", "quantity")) == [
        (plant.at(50), None, "A", 2),
        (plant.at(10), plant.at(50), "A", 2),
    ]


def test_a_part_is_removed_once(api, bearing, pump):
    fitted = plant.fit(bearing, pump, 10)

    assert [remove(api, fitted, hour).status_code for hour in (5, 50, 60)] == [400, 200, 409]


def test_the_page_removes_a_part(pages, api, bearing, pump):
    removed, fitted = plant.fit(bearing, pump, 10), plant.fit(bearing, pump, 10)

    pages.post(f"/installations/{removed.pk}/remove/", {"removed_at": "2020-02-01T00:00", "removal_reason": "other"})

    assert [row["id"] for row in api.get("/api/v1/installations/?fitted=true").json()["results"]] == [fitted.pk]
