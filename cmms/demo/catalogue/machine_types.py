"""Types of machine, and what fails on each.

Repairable: component, law, mean downtime, mean material cost. Fitted: component, part, mean downtime, position.
An hour down costs only the margin that is lost for good: stockpiles and spare capacity make up most of the output.
"""

from cmms.demo.catalogue import parts
from cmms.demo.catalogue.specs import Early, Fitted, Law, Quirks, Repairable, TypeSpec

EXCAVATOR = TypeSpec(
    "BWE",
    "Bucket-wheel excavator",
    supplier="EXAMPLE-HEAVY",
    purchase_cost=14_000_000,
    downtime_cost=900,
    hours_per_week=140,
    criticality="high",
    sources=(
        Fitted("bucket-teeth", parts.TEETH, 10, "bucket wheel"),
        Fitted("slew-ring", parts.SLEW_RING, 400, "superstructure"),
        Repairable("gearbox", Law(2.2, 12_000), 110, 45_000),
        Repairable("crawler", Law(2.6, 3000), 30, 9000),
        Repairable("electrics", Law(1.0, 700), 10, 700),
        Repairable("hydraulics", Law(0.7, 1100), 18, 900),
    ),
)

SPREADER = TypeSpec(
    "SPR",
    "Spreader",
    supplier="EXAMPLE-HEAVY",
    purchase_cost=7_500_000,
    downtime_cost=600,
    hours_per_week=140,
    criticality="high",
    sources=(
        Repairable("belt", Law(2.5, 3200), 44, 7000),
        Repairable("crawler", Law(1.8, 4200), 48, 5200),
        Repairable("electrics", Law(1.0, 1200), 9, 600),
        Repairable("chute", Law(1.0, 1500), 5, 60),
    ),
)

CONVEYOR = TypeSpec(
    "CNV",
    "Belt conveyor",
    supplier="FICTIVE-BELTS",
    purchase_cost=1_600_000,
    downtime_cost=400,
    hours_per_week=140,
    criticality="high",
    sources=(
        Repairable("belt", Law(4.0, 6500), 30, 9000, Quirks(accidents_every=11_000)),
        Fitted("idlers", parts.IDLER, 3, "loading point"),
        Fitted("bearing", parts.PULLEY_BEARING, 16, "head pulley"),
        Fitted("bearing", parts.PULLEY_BEARING, 14, "tail pulley"),
        Repairable("chute", Law(1.0, 2400), 4, 40),
        Repairable("electrics", Law(1.0, 3500), 6, 450, preventive_age=3000, planned_stop=2),
    ),
)

DRIVE = TypeSpec(
    "DRV",
    "Drive unit",
    supplier="NOTIONAL-DRIVES",
    purchase_cost=210_000,
    downtime_cost=400,
    hours_per_week=140,
    criticality="medium",
    sources=(
        Repairable("gearbox", Law(2.6, 14_000), 40, 14_000),
        Fitted("coupling", parts.COUPLING, 5, "motor shaft"),
        Repairable("controls", Law(0.6, 4000), 4, 500),
    ),
)

PUMP = TypeSpec(
    "PMP",
    "Dewatering pump",
    supplier="IMAGINARY-PUMPS",
    purchase_cost=38_000,
    downtime_cost=200,
    hours_per_week=168,
    criticality="medium",
    sources=(
        Fitted("impeller", parts.IMPELLER, 26, "casing", planned_stop=5),
        Fitted("seal", parts.SEAL, 12, "shaft"),
        Repairable("electrics", Law(1.0, 5000), 9, 350),
    ),
)

CRUSHER = TypeSpec(
    "CRU",
    "Hammer crusher",
    supplier="EXAMPLE-HEAVY",
    purchase_cost=620_000,
    downtime_cost=450,
    hours_per_week=112,
    criticality="high",
    sources=(
        Fitted("hammers", parts.HAMMERS, 30, "rotor", planned_stop=6),
        Fitted("bearing", parts.ROTOR_BEARING, 40, "drive end"),
        Repairable("chute", Law(1.0, 600), 6, 50),
        Repairable("electrics", Law(1.0, 2500), 8, 500),
        # The operators change them between shifts, and tell nobody.
        Repairable("drive-belts", Law(3.0, 1500), 4, 380, preventive_age=1000),
    ),
)

DOZER = TypeSpec(
    "DOZ",
    "Dozer",
    supplier="PRETEND-MOTORS",
    purchase_cost=540_000,
    downtime_cost=90,
    hours_per_week=80,
    criticality="medium",
    sources=(
        Fitted("crawler", parts.TRACK, 60, "undercarriage"),
        Repairable("engine", Law(1.7, 2600), 64, 3400),
        Repairable("hydraulics", Law(2.0, 1000), 20, 420, Quirks(repeat_visits=Early(share=0.25, mean=8))),
    ),
)

TRUCK = TypeSpec(
    "TRK",
    "Dump truck",
    supplier="PRETEND-MOTORS",
    purchase_cost=460_000,
    downtime_cost=80,
    hours_per_week=96,
    criticality="low",
    sources=(
        Fitted("tyres", parts.TYRE, 7, "front left"),
        Fitted("tyres", parts.TYRE, 7, "front right"),
        Fitted("brakes", parts.BRAKE_KIT, 16, "rear axle", planned_stop=6),
        Repairable("engine", Law(1.7, 3200), 56, 2900),
        Repairable("hydraulics", Law(0.7, 1600), 16, 380),
    ),
)

COMPRESSOR = TypeSpec(
    "CMP",
    "Screw compressor",
    supplier="IMAGINARY-PUMPS",
    purchase_cost=46_000,
    downtime_cost=40,
    hours_per_week=120,
    criticality="low",
    sources=(
        Repairable("air-end", Law(2.0, 11_000), 48, 4200),
        Fitted("filter", parts.FILTER, 3, "separator", planned_stop=1),
        Repairable("controls", Law(0.6, 3500), 5, 260),
        Repairable("drain-valve", Law(3.5, 3600), 6, None),
    ),
)

MACHINE_TOOL = TypeSpec(
    "MCT",
    "Machine tool",
    supplier="SAMPLE-TOOLS",
    purchase_cost=95_000,
    downtime_cost=30,
    hours_per_week=40,
    criticality="low",
    sources=(
        Fitted("spindle", parts.SPINDLE_BEARING, 30, "headstock"),
        Repairable("controls", Law(0.6, 1400), 9, 240),
    ),
)
