import pytest

from cmms.core.errors import RuleBroken
from equipment.views import PlantTreePage
from tests import plant

pytestmark = pytest.mark.django_db


def codes(api, **filters):
    return [row["code"] for row in api.get("/api/v1/equipment/", filters).json()["results"]]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"commissioned": 10, "retired": 5}, "retired_at"),
        ({"commissioned": 10, "until": 5}, "observed_until"),
        ({"since": 10, "until": 5}, "observed_until"),
        ({"since": 10, "retired": 5}, "retired_at"),
        ({"hours_per_week": 0}, "hours_per_week"),
        ({"hours_per_week": 169}, "hours_per_week"),
    ],
)
def test_an_impossible_machine_is_refused(fields, field):
    with pytest.raises(RuleBroken) as refusal:
        plant.add_machine(**fields)
    assert refusal.value.field == field


def test_an_assembly_stands_where_its_machine_does():
    site = plant.add_location("north")

    assert plant.add_machine("MOTOR", parent=plant.add_machine(location=site)).location == site


def test_a_machine_cannot_be_part_of_its_own_assembly(api, pump):
    plant.add_machine("MOTOR", parent=pump)

    assert list(api.patch(f"/api/v1/equipment/{pump.pk}/", {"parent": "motor"}).json()) == ["parent"]


def test_a_machine_takes_its_failed_components_to_its_new_type(api, pump):
    seal, fan = plant.add_component("SEAL"), plant.add_type("FAN")
    plant.report(pump, 10, component=seal)

    api.patch(f"/api/v1/equipment/{pump.pk}/", {"equipment_type": "FAN"})

    assert list(fan.components.all()) == [seal]


def test_a_type_keeps_the_components_that_have_failed(api, pump):
    plant.report(pump, 10, component=plant.add_component("SEAL"))

    answer = api.patch(f"/api/v1/equipment-types/{pump.equipment_type_id}/", {"components": []})

    assert (answer.status_code, list(answer.json())) == (400, ["components"])


def test_a_location_filter_takes_in_what_lies_below(api):
    plant.add_machine("IN", location=plant.add_location("line", plant.add_location("site")))
    plant.add_machine("OUT", location=plant.add_location("other"))

    assert codes(api, location="SITE") == ["IN"]


def test_each_machine_is_in_one_state(api):
    plant.add_machine("running")
    plant.report(plant.add_machine("down"), 10, ongoing=True)
    plant.report(plant.add_machine("retired", retired=20), 10, ongoing=True)

    for state in ("running", "down", "retired"):
        assert codes(api, state=state) == [state]


def test_the_plant_tree_nests_assemblies_in_machines_in_locations(pages):
    plant.add_machine("MOTOR", parent=plant.add_machine(location=plant.add_location("site")))

    [site] = pages.get("/plant/").context["branches"]

    [machine] = site.below
    assert [branch.record.code for branch in (site, machine, *machine.below)] == ["site", "P-1", "MOTOR"]


def test_a_large_plant_is_opened_a_level_at_a_time(pages, monkeypatch):
    monkeypatch.setattr(PlantTreePage, "MOST_RECORDS", 2)
    for site in ("NORTH", "SOUTH"):
        plant.add_machine(f"{site}-1", location=plant.add_location(f"{site}-LINE", plant.add_location(site)))

    top, north = (pages.get("/plant/", chosen).text for chosen in ({}, {"within": "north"}))

    assert ("?within=NORTH" in top, "NORTH-LINE" in top) == (True, False)
    assert ("NORTH-1" in north, "SOUTH" in north) == (True, False)
