"""Wheel loaders whose failures name no component, only a text as a fitter would type it."""

from random import Random
from typing import NamedTuple


class Item(NamedTuple):
    spellings: tuple[str, ...]
    # Its Weibull law, in calendar hours.
    shape: float
    scale: float
    cost: int
    has_sides: bool = False


ITEMS = (
    Item(("lift cylinder", "lift cyl", "lift ram"), 3.5, 11_000, 900, has_sides=True),
    Item(("steering cylinder", "steer cyl", "steering ram"), 3.0, 15_000, 500, has_sides=True),
    Item(("brake caliper", "brake calliper", "caliper"), 2.5, 13_000, 300, has_sides=True),
    Item(("cutting edge", "bucket cutting edge", "cutting edges"), 4.0, 5_000, 400),
    Item(("water pump", "coolant pump", "waterpump"), 2.8, 12_000, 350),
    Item(("alternator", "altenator", "alternator unit"), 1.1, 10_000, 250),
    Item(("hydraulic hose", "hyd hose", "hose"), 1.0, 4_000, 60),
    Item(("starter motor", "starter", "start motor"), 1.8, 14_000, 300),
)
SIDES = (("LH", "L/H", "left"), ("RH", "R/H", "right"))
REPLACED = ("Replace {}", "repl {}", "Change out {}", "{} failed, replaced", "C/O {} u/s", "Fit new {}", "{} broken")
MENDED = ("Repair {}", "Adjust {}", "Tighten loose {}", "Inspect {}", "Check noise at {}")


def simulated_text(random: Random, item: Item, side: tuple[str, ...], wordings: tuple[str, ...]) -> str:
    named = random.choice(item.spellings)
    text = random.choice(wordings).format(f"{random.choice(side)} {named}" if side else named)
    return text.upper() if random.random() < 0.3 else text
