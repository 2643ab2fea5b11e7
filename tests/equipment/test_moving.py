from equipment import services
from equipment.models import Equipment
from tests.plant import add_location, add_machine


def test_assemblies_that_stood_with_their_machine_move_with_it(db):
    north, south, shop = map(add_location, ("NORTH", "SOUTH", "SHOP"))
    conveyor = add_machine("CONVEYOR", location=north)
    add_machine("MOTOR", parent=add_machine("DRIVE", parent=conveyor))
    add_machine("DRUM", parent=conveyor, location=shop)

    conveyor.location = south
    services.machines.save(conveyor, by=None)

    places = dict(Equipment.objects.values_list("code", "location__code"))
    assert places == {"CONVEYOR": "SOUTH", "DRIVE": "SOUTH", "MOTOR": "SOUTH", "DRUM": "SHOP"}
