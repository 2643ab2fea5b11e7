"""Spare parts: code, name, unit cost, lead time in days, shortage cost, and the life law from each supplier."""

from cmms.demo.catalogue.specs import Law, PartSpec

STEEL, BELTS, DRIVES = "MADE-UP-STEEL", "FICTIVE-BELTS", "NOTIONAL-DRIVES"
PUMPS, MOTORS, BARGAINS = "IMAGINARY-PUMPS", "PRETEND-MOTORS", "UNREAL-BARGAINS"

TEETH = PartSpec("TEETH", "Set of bucket teeth", 2400, 30, 21_000, {STEEL: Law(2.8, 1100)})
SLEW_RING = PartSpec("SLEW-RING", "Slewing ring, 8 m", 185_000, 270, 2_400_000, {DRIVES: Law(3.5, 48_000)})
IDLER = PartSpec("IDLER", "Impact idler garland", 310, 21, 4500, {BELTS: Law(1.6, 3800)})
PULLEY_BEARING = PartSpec(
    "BRG-PULLEY", "Pulley bearing, 220 mm", 1450, 45, 26_000, {DRIVES: Law(2.4, 15_000), BARGAINS: Law(2.4, 6500)}
)
ROTOR_BEARING = PartSpec("BRG-ROTOR", "Rotor bearing, 160 mm", 980, 45, 14_000, {DRIVES: Law(1.5, 8000)})
COUPLING = PartSpec("COUPLING", "Elastic coupling insert", 140, 14, 6000, {DRIVES: Law(2.2, 6000)})
IMPELLER = PartSpec("IMPELLER", "Pump impeller, high chrome", 1900, 60, 12_000, {PUMPS: Law(3.2, 5200)})
SEAL = PartSpec("SEAL", "Mechanical seal, 65 mm", 420, 20, 5000, {PUMPS: Law(0.8, 3600)})
HAMMERS = PartSpec("HAMMERS", "Set of crusher hammers", 5200, 40, 30_000, {STEEL: Law(3.5, 1700)}, preventive_age=1500)
TRACK = PartSpec("TRACK", "Dozer track chain", 8800, 50, 9000, {STEEL: Law(3.0, 5500)})
TYRE = PartSpec("TYRE", "Tyre 24.00 R35", 6100, 35, 7500, {MOTORS: Law(2.5, 6000)}, early_removals=0.15)
BRAKE_KIT = PartSpec("BRAKE-KIT", "Brake lining kit", 760, 14, 4000, {MOTORS: Law(3.0, 4200)}, preventive_age=3000)
FILTER = PartSpec("FILTER", "Oil separator element", 180, 10, None, {PUMPS: Law(2.0, 3000)}, preventive_age=2500)
SPINDLE_BEARING = PartSpec("BRG-SPINDLE", "Spindle bearing pair", 640, 28, 1800, {DRIVES: Law(2.0, 4500)})
CABLE_COUPLER = PartSpec("COUPLER-6KV", "Trailing cable coupler, 6 kV", 3300, 56, 40_000, {DRIVES: Law(1.0, 90_000)})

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
