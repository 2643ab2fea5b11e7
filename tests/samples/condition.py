from equipment.models import Alert, MeasurementPoint, Reading
from reliability.models import Forecast
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.samples.scene import sample, store
from workorders.models import LubricationPoint


@sample("measurement-points")
def point(scene):
    return scene.named(MeasurementPoint, "point", equipment=scene.machine, component=scene.component, limit_high=9)


@sample("readings")
def reading(scene):
    return Reading(point=store(point(scene)), read_at=plant.at(5), value=2.5)


@sample("alerts")
def alert(scene):
    return Alert(
        reference=f"{scene.tag}-sample", point=store(point(scene)), level="alarm", raised_at=plant.at(5), peak=3
    )


@sample("wear-forecasts")
def forecast(scene):
    measured_point = store(point(scene))
    for day in range(3):
        store(Reading(point=measured_point, read_at=plant.at(24 * day), value=day))
    refresh_stale()
    return Forecast.objects.get(point=measured_point)


@sample("lubrication-points")
def lubrication_point(scene):
    return LubricationPoint(equipment=scene.machine, name=scene.text, lubricant=scene.part, quantity=2, colour="red")
