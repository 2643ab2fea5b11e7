from django.utils.translation import gettext_lazy as _

from cmms.core import navigation, registry
from cmms.core.access import EVERYONE, PLANNERS, REPORTERS, Access
from cmms.core.declarations import Kind, Section
from cmms.core.filters import LocationFilter, RecordFilterSet
from cmms.core.menus import Menu
from cmms.core.navigation import Link
from cmms.core.panels import related_tab
from cmms.core.serializers import CodeField, RecordSerializer
from workorders.care import services
from workorders.models import CareCheck, CareTask


class CareTaskFilterSet(RecordFilterSet):
    location = LocationFilter("equipment__location")


@registry.register
class CareTasks(Kind[CareTask]):
    """What a machine's operators clean, check and lubricate every day."""

    name = "care-tasks"
    model = CareTask
    service = services.care_tasks
    access = Access.of(view=EVERYONE, edit=PLANNERS)
    icon = "sparkles"
    menu = Menu.CONDITION
    intro = _("List what operators clean, check and lubricate on each machine every day.")
    sections = [Section("", ("equipment", "care", "name", "operators", "is_active", "reference"))]
    columns = ["name", "equipment", "care", "operators", "is_active"]
    filters = ["equipment", "care", "operators", "is_active"]
    filterset = CareTaskFilterSet


class CareCheckSerializer(RecordSerializer):
    request = CodeField(read_only=True, allow_null=True)


@registry.register
class CareChecks(Kind[CareCheck]):
    """The answers given on care rounds. One that is not OK raises a request."""

    name = "care-checks"
    model = CareCheck
    service = services.care_checks
    access = Access(view=EVERYONE, add=REPORTERS, delete=PLANNERS)
    icon = "list-checks"
    sections = [Section("", ("task", "done_at", "is_ok", "note"))]
    columns = ["done_at", "task", "is_ok", "note", "request", "created_by"]
    filters = ["task", "is_ok"]
    serializer = CareCheckSerializer
    named = ["task__equipment"]


navigation.add_page(Link(Menu.CONDITION, _("Care round"), "care-round", "sparkles", REPORTERS, leads=True))
registry.kind_of(CareTask).cards.append(related_tab(CareCheck, "task"))
