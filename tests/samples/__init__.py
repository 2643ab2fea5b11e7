"""One sample of every kind of record. The tests that walk the registry cover a kind as soon as it has one here.

A sample fills every relation, so that a query per row shows, and writes `scene.text` wherever users type freely.
It returns an entered record unsaved, and a computed one as it is stored.
"""

from importlib import import_module
from pkgutil import iter_modules

from tests.samples.scene import SAMPLES, Scene, linked, sample, store

__all__ = ["SAMPLES", "Scene", "linked", "sample", "store"]

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")
