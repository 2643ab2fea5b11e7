"""The operators' daily care of two crushers."""

from cmms.core.access import Role
from cmms.demo.quarry import Quarry
from workorders.care.services import care_tasks
from workorders.models import CareTask

TASKS = (
    ("clean", "Clear spillage from under the feeder"),
    ("check", "Guards are in place and the belts are tight"),
    ("lubricate", "Two strokes of grease on the flap hinges"),
)


def add_care(quarry: Quarry) -> None:
    tasks = (
        CareTask(equipment=quarry.machines[machine], care=care, name=name)
        for machine in ("CRU-01", "CRU-02")
        for care, name in TASKS
    )
    quarry.store(care_tasks, tasks, by=Role.PLANNER)
