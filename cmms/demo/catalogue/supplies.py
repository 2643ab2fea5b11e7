"""What the stores keep besides the parts that have a life law."""

from typing import NamedTuple

from cmms.demo.catalogue.parts import BELTS, DRIVES, MOTORS, STEEL


class Supply(NamedTuple):
    code: str
    name: str
    unit: str
    supplier: str
    unit_cost: str
    pack_size: int
    lead_time_days: int
    shortage_cost: int
    minimum: int
    needs_a_year: float
    # Each need takes one of these.
    sizes: tuple[int, ...]


SUPPLIES = (
    Supply("GREASE-EP2", "Lithium grease EP2", "kg", DRIVES, "7.40", 18, 7, 15, 40, 50, (2, 4, 5, 9)),
    Supply("OIL-320", "Gear oil ISO VG 320", "l", DRIVES, "4.10", 200, 10, 6, 600, 20, (20, 40, 60)),
    Supply("OIL-H46", "Hydraulic oil HLP 46", "l", MOTORS, "3.20", 200, 10, 6, 100, 30, (10, 20, 50)),
    Supply("BOLT-M24", "Bolt M24 x 90, class 10.9", "pcs", STEEL, "2.85", 50, 14, 20, 60, 25, (4, 8, 16)),
    Supply("HOSE-19", "Hydraulic hose assembly, 19 mm", "pcs", MOTORS, "46", 1, 12, 250, 2, 24, (1, 1, 2)),
    Supply("SPLICE-KIT", "Cold splice kit for belts", "pcs", BELTS, "215", 1, 21, 1500, 12, 14, (1,)),
    Supply("RELAY-OLD", "Relay card of the former control", "pcs", DRIVES, "640", 1, 90, 500, 6, 0, (1,)),
)
REPAIRABLE = ("IMPELLER",)
# By supplier, the actual lead time as a multiple of the promised one.
SLOWNESS = {STEEL: 1.4}
