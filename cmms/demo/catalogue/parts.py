"""Spare parts: code, name, unit cost, lead time in days, shortage cost, and the life law from each supplier."""

from cmms.demo.catalogue.specs import Early, Law, PartSpec, Quirks, Redesign

STEEL, BELTS, DRIVES = "MADE-UP-STEEL", "FICTIVE-BELTS", "NOTIONAL-DRIVES"
PUMPS, MOTORS, BARGAINS = "IMAGINARY-PUMPS", "PRETEND-MOTORS", "UNREAL-BARGAINS"

TEETH = PartSpec("TEETH", "Set of bucket teeth", 2400, 30, 4000, {STEEL: Law(2.8, 1100)}, minimum=4)
SLEW_RING = PartSpec("SLEW-RING", "Slewing ring, 8 m", 185_000, 270, 400_000, {DRIVES: Law(3.5, 48_000)}, minimum=1)
IDLER = PartSpec(
    "IDLER", "Impact idler garland", 310, 21, 900, {BELTS: Law(2.6, 2800)},
    quirks=Quirks(redesign=Redesign(years_ago=2.5, factor=2)), minimum=6,
)  # fmt: skip
PULLEY_BEARING = PartSpec(
    "BRG-PULLEY", "Pulley bearing, 220 mm", 1450, 45, 5000, {DRIVES: Law(2.4, 15_000), BARGAINS: Law(2.4, 6500)},
    minimum=4,
)  # fmt: skip
ROTOR_BEARING = PartSpec("BRG-ROTOR", "Rotor bearing, 160 mm", 980, 45, 5000, {DRIVES: Law(1.5, 8000)})
COUPLING = PartSpec("COUPLING", "Elastic coupling insert", 140, 14, 1200, {DRIVES: Law(3.2, 6000)}, minimum=6)
# The water of the north pit is acid.
IMPELLER = PartSpec(
    "IMPELLER", "Pump impeller, high chrome", 1900, 60, 3500, {PUMPS: Law(3.2, 7000)},
    preventive_age=4000, quirks=Quirks(by_location={"N-SUMP": 0.45}), minimum=5,
)  # fmt: skip
SEAL = PartSpec(
    "SEAL", "Mechanical seal, 65 mm", 420, 20, 1200, {PUMPS: Law(4.0, 4400)},
    quirks=Quirks(bad_fitting=Early(share=0.25, mean=500)), minimum=6,
)  # fmt: skip
HAMMERS = PartSpec("HAMMERS", "Set of crusher hammers", 5200, 40, 6000, {STEEL: Law(3.5, 1700)}, preventive_age=1500)
TRACK = PartSpec("TRACK", "Dozer track chain", 8800, 50, 6000, {STEEL: Law(3.0, 5500)}, minimum=1)
TYRE = PartSpec("TYRE", "Tyre 24.00 R35", 6100, 35, 3000, {MOTORS: Law(2.5, 6000)}, early_removals=0.15)
BRAKE_KIT = PartSpec("BRAKE-KIT", "Brake lining kit", 760, 14, 1500, {MOTORS: Law(3.0, 4200)}, preventive_age=3000)
FILTER = PartSpec(
    "FILTER", "Oil separator element", 180, 10, None, {PUMPS: Law(2.0, 3000)}, preventive_age=2500, minimum=6
)
SPINDLE_BEARING = PartSpec("BRG-SPINDLE", "Spindle bearing pair", 640, 28, 900, {DRIVES: Law(2.0, 4500)}, minimum=6)
CABLE_COUPLER = PartSpec("COUPLER-6KV", "Trailing cable coupler, 6 kV", 3300, 56, 12_000, {DRIVES: Law(1.0, 90_000)})

PARTS = (
    TEETH,
    SLEW_RING,
    IDLER,
    PULLEY_BEARING,
    ROTOR_BEARING,
    COUPLING,
    IMPELLER,
    SEAL,
    HAMMERS,
    TRACK,
    TYRE,
    BRAKE_KIT,
    FILTER,
    SPINDLE_BEARING,
    CABLE_COUPLER,
)
