from equipment.models import Meter, MeterReading
from tests import plant
from tests.samples.scene import sample, store


@sample("meters")
def meter(scene):
    return scene.named(Meter, "sample", equipment=scene.machine, unit="km")


@sample("meter-readings")
def meter_reading(scene):
    return MeterReading(
        reference=f"{scene.tag}-sample",
        meter=store(scene.named(Meter, "odometer", equipment=scene.machine, unit="km")),
        read_at=plant.at(100),
        value=1250,
        notes=scene.text,
    )
