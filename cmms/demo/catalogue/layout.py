"""The locations of a quarry and the machines that stand in them."""

from cmms.demo.catalogue.machine_types import (
    COMPRESSOR,
    CONVEYOR,
    CRUSHER,
    DOZER,
    DRIVE,
    EXCAVATOR,
    MACHINE_TOOL,
    PUMP,
    SPREADER,
    TRUCK,
)
from cmms.demo.catalogue.specs import Law, MachineSpec, Worsening

SITE, SITE_NAME = "QUARRY", "Simulated lignite quarry"
SECTIONS = {"NORTH": "North pit", "SOUTH": "South pit", "YARD": "Coal yard", "WORKSHOP": "Workshop"}
# Each line's section and name.
LINES = {
    "N-OVERBURDEN": ("NORTH", "North overburden line"),
    "N-COAL": ("NORTH", "North coal line"),
    "N-SUMP": ("NORTH", "North pumping station"),
    "S-OVERBURDEN": ("SOUTH", "South overburden line"),
    "S-COAL": ("SOUTH", "South coal line"),
    "S-SUMP": ("SOUTH", "South pumping station"),
    "CRUSHING": ("YARD", "Crushing line"),
    "LOADING": ("YARD", "Rail loading line"),
    "MACHINING": ("WORKSHOP", "Machine shop"),
    "AIR": ("WORKSHOP", "Compressor room"),
}

CRACKING_FRAME = Worsening("frame", Law(2.6, 4300), downtime=22, material_cost=650)

# Type, number, location, age in years. A smaller plant takes the low numbers of every type first.
MACHINES = (
    MachineSpec(EXCAVATOR, 1, "N-OVERBURDEN", 27.3, downtime_factor=1.2),
    MachineSpec(EXCAVATOR, 2, "N-COAL", 21.6),
    MachineSpec(EXCAVATOR, 3, "S-OVERBURDEN", 14.2, downtime_factor=0.9),
    MachineSpec(EXCAVATOR, 4, "S-COAL", 4.9, downtime_factor=0.7),
    MachineSpec(SPREADER, 1, "N-OVERBURDEN", 26.8, downtime_factor=1.3),
    MachineSpec(SPREADER, 2, "S-OVERBURDEN", 14.1),
    MachineSpec(SPREADER, 3, "LOADING", 4.8, downtime_factor=0.8),
    MachineSpec(CONVEYOR, 1, "N-OVERBURDEN", 19.4, downtime_factor=1.4),
    MachineSpec(CONVEYOR, 2, "N-OVERBURDEN", 19.4, downtime_factor=1.4),
    MachineSpec(CONVEYOR, 3, "N-OVERBURDEN", 11.7, downtime_factor=1.2),
    MachineSpec(CONVEYOR, 4, "N-COAL", 16.5),
    MachineSpec(CONVEYOR, 5, "N-COAL", 16.5, down_for_hours=7),
    MachineSpec(CONVEYOR, 6, "N-COAL", 8.2),
    MachineSpec(CONVEYOR, 7, "S-OVERBURDEN", 14.1),
    MachineSpec(CONVEYOR, 8, "S-OVERBURDEN", 14.1),
    MachineSpec(CONVEYOR, 9, "S-OVERBURDEN", 6.3),
    MachineSpec(CONVEYOR, 10, "S-COAL", 4.9),
    MachineSpec(CONVEYOR, 11, "S-COAL", 4.9),
    MachineSpec(CONVEYOR, 12, "S-COAL", 4.9),
    MachineSpec(CONVEYOR, 13, "CRUSHING", 12.6, downtime_factor=0.7),
    MachineSpec(CONVEYOR, 14, "CRUSHING", 12.6, downtime_factor=0.7),
    MachineSpec(CONVEYOR, 15, "LOADING", 4.8, downtime_factor=0.7),
    MachineSpec(CONVEYOR, 16, "LOADING", 4.8, downtime_factor=0.7),
    MachineSpec(DRIVE, 1, "N-OVERBURDEN", 9.1, parent="CNV-01"),
    MachineSpec(DRIVE, 2, "N-OVERBURDEN", 4.7, parent="CNV-01"),
    MachineSpec(DRIVE, 3, "N-OVERBURDEN", 4.6, parent="CNV-02"),
    MachineSpec(DRIVE, 4, "N-COAL", 7.4, parent="CNV-04"),
    MachineSpec(DRIVE, 5, "S-OVERBURDEN", 4.4, parent="BWE-03"),
    MachineSpec(DRIVE, 6, "CRUSHING", 4.9, parent="CRU-01"),
    MachineSpec(PUMP, 1, "N-SUMP", 9.5, downtime_factor=1.3),
    MachineSpec(PUMP, 2, "N-SUMP", 9.5, downtime_factor=1.3),
    MachineSpec(PUMP, 3, "N-SUMP", 4.7),
    MachineSpec(PUMP, 4, "N-SUMP", 4.2),
    MachineSpec(PUMP, 5, "S-SUMP", 7.1),
    MachineSpec(PUMP, 6, "S-SUMP", 4.9, down_for_hours=3),
    MachineSpec(PUMP, 7, "S-SUMP", 4.9),
    MachineSpec(PUMP, 8, "S-SUMP", 3.6, downtime_factor=0.8),
    MachineSpec(PUMP, 9, "S-SUMP", 0.06, never_fails=True),
    MachineSpec(CRUSHER, 1, "CRUSHING", 12.6, downtime_factor=1.3),
    MachineSpec(CRUSHER, 2, "CRUSHING", 12.6),
    MachineSpec(CRUSHER, 3, "CRUSHING", 4.5),
    MachineSpec(DOZER, 1, "NORTH", 8.4, downtime_factor=1.3),
    MachineSpec(DOZER, 2, "SOUTH", 4.9),
    MachineSpec(DOZER, 3, "YARD", 4.6, down_for_hours=31),
    MachineSpec(DOZER, 4, "NORTH", 13.8, downtime_factor=1.6, retired_for_years=1.2),
    MachineSpec(DOZER, 5, "SOUTH", 3.1, downtime_factor=0.8),
    MachineSpec(TRUCK, 1, "NORTH", 6.8),
    MachineSpec(TRUCK, 2, "NORTH", 6.8),
    MachineSpec(TRUCK, 3, "NORTH", 4.9, own_sources=(CRACKING_FRAME,)),
    MachineSpec(TRUCK, 4, "SOUTH", 4.9),
    MachineSpec(TRUCK, 5, "SOUTH", 4.9),
    MachineSpec(TRUCK, 6, "SOUTH", 3.8),
    MachineSpec(TRUCK, 7, "YARD", 2.7, downtime_factor=0.8),
    MachineSpec(COMPRESSOR, 1, "AIR", 10.2),
    MachineSpec(COMPRESSOR, 2, "AIR", 4.8),
    MachineSpec(COMPRESSOR, 3, "CRUSHING", 4.3),
    MachineSpec(MACHINE_TOOL, 1, "MACHINING", 23.5, downtime_factor=1.4),
    MachineSpec(MACHINE_TOOL, 2, "MACHINING", 17.2),
    MachineSpec(MACHINE_TOOL, 3, "MACHINING", 4.9),
    MachineSpec(MACHINE_TOOL, 4, "MACHINING", 4.1),
)


def first_machines(count: int) -> list[MachineSpec]:
    """As varied a choice as the count allows. Assemblies come last, so that their parents are always there."""
    return sorted(MACHINES, key=lambda machine: (machine.parent is not None, machine.number))[:count]
