from collections.abc import Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.access import PLANNERS, READERS, Access
from cmms.core.declarations import Kind, Section
from cmms.core.errors import RuleBroken
from cmms.core.menus import Menu
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from inventory.signals import parts_changed
from reliability.models import RecordedLife


class LifeService(RecordService[RecordedLife]):
    def check(self, change: Change[RecordedLife]) -> None:
        if change.record.time <= change.record.entry:
            raise RuleBroken(
                gettext("A life must be above zero, and above the age when observation began."), field="time"
            )

    def announce(self, changes: Sequence[Change[RecordedLife]]) -> None:
        parts_changed.send(RecordedLife, part_ids=values_of(changes, "part_id"))


@registry.register
class Lives(Kind[RecordedLife]):
    """Lives of parts that are known only in hours. They join the part's installations in its assessment."""

    name = "lives"
    model = RecordedLife
    service = LifeService()
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "hourglass"
    menu = Menu.RELIABILITY
    intro = _("If all you have of a part's past is a table of hours, import it here.")
    sections = [Section("", ("part", "time", "failed", "count", "entry", "supplier", "reference", "notes"))]
    columns = ["time", "part", "failed", "count", "supplier"]
    filters = ["part", "supplier", "failed"]
