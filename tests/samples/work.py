from datetime import date
from decimal import Decimal

from cmms.core.models import User
from tests import plant
from tests.samples.scene import linked, sample, store
from workorders import models


def trade_of(scene):
    if not hasattr(scene, "trade"):
        scene.trade = store(scene.named(models.Trade, "fitter"))
        store(models.LabourRate(trade=scene.trade, valid_from=date(2000, 1, 1), rate=30))
    return scene.trade


def worker_of(scene):
    if not hasattr(scene, "worker"):
        scene.worker = store(User(username=f"{scene.tag}-worker", name=scene.text, role="technician"))
    return scene.worker


def order_of(scene):
    if not hasattr(scene, "order"):
        scene.order = store(models.WorkOrder(reference=f"{scene.tag}-job", title=scene.text, equipment=scene.machine))
    return scene.order


def template_of(scene):
    return store(scene.named(models.JobTemplate, "job", equipment_type=scene.equipment_type))


@sample("work-orders")
def order(scene):
    request = models.WorkOrder(
        reference=f"{scene.tag}-sample",
        title=scene.text,
        description=scene.text,
        equipment=scene.machine,
        component=scene.component,
        due_on=date(2020, 3, 1),
        template=template_of(scene),
        contractor=scene.supplier,
    )
    return linked(request, assignees=[worker_of(scene)], renews=[scene.component])


@sample("work-steps")
def step(scene):
    return models.Step(order=order_of(scene), operation=scene.text, trade=trade_of(scene), standard_hours=2)


@sample("labour")
def labour(scene):
    trade = store(models.Trade(code=f"{scene.tag}-smith", name=scene.text))
    store(models.LabourRate(trade=trade, valid_from=date(2000, 1, 1), rate=30))
    return models.Labour(order=order_of(scene), trade=trade, worker=worker_of(scene), hours=2)


@sample("comments")
def comment(scene):
    return models.Comment(order=order_of(scene), text=scene.text)


@sample("trades")
def trade(scene):
    return scene.named(models.Trade, "sample")


@sample("labour-rates")
def rate(scene):
    return models.LabourRate(trade=trade_of(scene), valid_from=date(2021, 1, 1), rate=35)


@sample("job-templates")
def template(scene):
    return scene.named(models.JobTemplate, "sample", equipment_type=scene.equipment_type, description=scene.text)


@sample("job-parts")
def job_part(scene):
    template = store(scene.named(models.JobTemplate, "kit"))
    return models.JobPart(template=template, part=scene.part, quantity=2)


@sample("job-steps")
def job_step(scene):
    return models.JobStep(template=template_of(scene), operation=scene.text, trade=trade_of(scene))


@sample("procedure-steps")
def procedure_step(scene):
    taken = set(models.ProcedureStep.objects.values_list("step", flat=True))
    step = next(name for name, _ in reversed(models.ProcedureStep.step.field.choices) if name not in taken)
    return models.ProcedureStep(step=step, actors="planners", instructions=scene.text)


@sample("required-documents")
def required_document(scene):
    count = models.RequiredDocument.objects.count()
    document = models.RequiredDocument.document.field.choices[count // 4][0]
    return models.RequiredDocument(repair_class=models.RepairClass.values[count % 4], document=document)


@sample("handovers")
def handover(scene):
    people = {"order": order_of(scene), "responsible": worker_of(scene)}
    return models.Handover(**people, received_at=plant.at(100), condition=scene.text)


@sample("findings")
def finding(scene):
    return models.Finding(order=order_of(scene), component=scene.component, finding=scene.text, severity="major")


@sample("checks")
def check(scene):
    return models.Check(order=order_of(scene), requirement=scene.text, outcome="pass")


@sample("measurements")
def measurement(scene):
    return models.Measurement(order=order_of(scene), feature=scene.text, nominal=50, before=Decimal("49.9"))


@sample("material-requests")
def material(scene):
    return models.MaterialLine(order=order_of(scene), part=scene.part, quantity=2)


@sample("manufactures")
def manufacture(scene):
    return models.Manufacture(
        reference=f"{scene.tag}-sample", order=order_of(scene), part=scene.part, material=scene.text
    )


@sample("manufacture-stages")
def stage(scene):
    return models.Stage(manufacture=store(manufacture(scene)), operation=scene.text, trade=trade_of(scene), hours=1)
