from cmms.core.models import User
from tests import plant
from tests.samples.scene import linked, sample, store
from workorders.models import CareCheck, CareTask, Duty, PublicLabel


def worker(scene, name):
    return store(User(username=f"{scene.tag}-{name}", role="technician"))


@sample("duties")
def duty(scene):
    return Duty(person=worker(scene, "duty"), starts_at=plant.at(0), ends_at=plant.at(8), note=scene.text)


@sample("public-labels")
def public_label(scene):
    return PublicLabel(equipment=scene.machine, note=scene.text)


@sample("care-tasks")
def care_task(scene):
    task = CareTask(reference=f"{scene.tag}-care", equipment=scene.machine, name=scene.text)
    return linked(task, operators=[worker(scene, "operator")])


@sample("care-checks")
def care_check(scene):
    return CareCheck(task=store(care_task(scene)), done_at=plant.at(5), is_ok=False, note=scene.text)
