from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core import display, registry
from cmms.core.access import MAINTAINERS, MANAGERS, PLANNERS, READERS, Access
from cmms.core.declarations import Action, Kind, Panel, Section, Tool
from cmms.core.filters import LocationFilter, RecordFilterSet, YesNoFilter
from cmms.core.menus import Menu
from cmms.core.serializers import Input
from cmms.core.tables import Column, RecordTable
from equipment.models import Equipment, Failure
from reliability.api import causes as api
from reliability.causes import services
from reliability.models import CauseAnalysis, Countermeasure, PossibleCause, Why
from reliability.views import causes as views
from workorders.models import WorkOrder

OPEN, CLOSED = pgettext_lazy("analysis", "Open"), pgettext_lazy("analysis", "Closed")


def _status(analysis: CauseAnalysis) -> str:
    return display.badge(OPEN, "info") if analysis.is_open else display.badge(CLOSED, "neutral")


class CauseAnalysisTable(RecordTable):
    state = Column(_("Status"), _status, sort_by="closed_at")


class CauseAnalysisFilterSet(RecordFilterSet):
    location = LocationFilter("equipment__location")
    open = YesNoFilter("closed_at", lookup_expr="isnull", label=OPEN)


@registry.register
class CauseAnalyses(Kind[CauseAnalysis]):
    """Searches for why a machine or a component fails. Their lines are whys, possible causes and countermeasures."""

    name = "cause-analyses"
    model = CauseAnalysis
    service = services.analyses
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "search-check"
    menu = Menu.RELIABILITY
    intro = _("A costly or repeating failure opens an analysis by itself. You can also open one from any failure.")
    in_search = True
    sections = [
        Section("", ("title", "equipment", "component", "owner", "description")),
        Section(_("Details"), ("since", "opened_at", "conclusion", "reference")),
    ]
    columns = ["reference", "title", "equipment", "state", "trigger", "opened_at", "owner"]
    filters = ["equipment", "component", "owner"]
    actions = [
        Action(
            name="close",
            label=_("Close the analysis"),
            run=services.close,
            input=api.ConclusionSerializer,
            roles=PLANNERS,
            done=_("The analysis is closed. The comparison of failure rates goes on."),
            offered=lambda analysis: analysis.is_open,
        ),
        Action(
            name="reopen",
            label=_("Reopen"),
            run=services.reopen,
            input=Input,
            roles=PLANNERS,
            done=_("It is open again."),
            offered=lambda analysis: not analysis.is_open,
            icon="undo-2",
            is_usual=False,
        ),
    ]
    table = CauseAnalysisTable
    filterset = CauseAnalysisFilterSet
    serializer = api.CauseAnalysisSerializer

    def status(self, record: CauseAnalysis) -> str:
        return _status(record)


class AnalysisLines(Kind[Any]):
    parent = "analysis"
    # Those who repaired the machine know most about why it failed.
    access = Access.of(view=READERS, edit=MAINTAINERS)
    filters = ["analysis"]


@registry.register
class Whys(AnalysisLines):
    """An analysis's chain of whys, in the order of their ids."""

    name = "whys"
    model = Why
    service = services.whys
    icon = "corner-down-right"
    intro = _("Ask why it failed, then why that was so, until you reach something that you can change.")
    sections = [Section("", ("analysis", "text"))]
    columns = ["text", "analysis"]


@registry.register
class PossibleCauses(AnalysisLines):
    """The causes on an analysis's fishbone."""

    name = "possible-causes"
    model = PossibleCause
    service = services.causes
    icon = "git-fork"
    intro = _("List what could cause it in each category. Then confirm those that the evidence bears out.")
    sections = [Section("", ("analysis", "category", "text", "is_root"))]
    columns = ["text", "analysis", "category", "is_root"]
    filters = ["analysis", "category", "is_root"]
    actions = [
        Action(
            name="confirm",
            label=_("Confirm"),
            run=services.confirm,
            input=Input,
            roles=MAINTAINERS,
            done=_("It is confirmed as a root cause."),
            offered=lambda cause: not cause.is_root,
        )
    ]


@registry.register
class Countermeasures(AnalysisLines):
    """An analysis's actions against the causes."""

    name = "countermeasures"
    model = Countermeasure
    service = services.countermeasures
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "list-checks"
    intro = _("Say what will remove each root cause. An action becomes a work order in one click.")
    sections = [Section("", ("analysis", "text", "due_on", "order", "done_on"))]
    columns = ["text", "analysis", "due_on", "order", "done_on"]
    related = ["order"]
    filters = ["analysis", "order"]
    actions = [
        Action(
            name="order",
            label=_("Make an order"),
            run=services.make_order,
            input=Input,
            roles=PLANNERS,
            done=_("The work order is made."),
            offered=services.is_untaken,
            icon="clipboard-plus",
        ),
        Action(
            name="done",
            label=_("Done without one"),
            run=services.mark_done,
            input=Input,
            roles=PLANNERS,
            done=_("The action is done."),
            offered=services.is_untaken,
        ),
    ]
    serializer = api.CountermeasureSerializer


kind = registry.kind_of(CauseAnalysis)
kind.cards.append(Panel("screen", "", "reliability/causes/screen.html", views.screen))
kind.tools += [
    Tool(_("Print"), "printer", lambda request, analysis: reverse("cause-pdf", args=[analysis.pk]) if analysis else ""),
    Tool(_("When an analysis opens"), "sliders-horizontal", lambda *_any: reverse("cause-thresholds"), MANAGERS),
]
for model, context in ((Failure, views.of_failure), (Equipment, views.of_machine), (WorkOrder, views.of_order)):
    registry.kind_of(model).cards.append(Panel("causes", "", "reliability/causes/links.html", context, READERS, 18))
registry.kind_of(Failure).actions = [
    *registry.kind_of(Failure).actions,
    Action(
        name="analyse",
        label=_("Find the root cause"),
        run=services.open_for,
        input=Input,
        roles=PLANNERS,
        done=_("This is the analysis of that failure."),
        icon="search-check",
        leads_to_result=True,
    ),
]
