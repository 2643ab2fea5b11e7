from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.core import display, navigation, registry
from cmms.core.access import PLANNERS, READERS, STAFF, Access
from cmms.core.declarations import Action, Kind, Panel, Section
from cmms.core.http import SignedInRequest
from cmms.core.menus import Menu
from cmms.core.models import Listed, User
from cmms.core.navigation import Link
from cmms.core.serializers import Input
from cmms.core.tables import Column, RecordTable
from equipment.models import Failure
from inventory.models import Installation
from reliability.api.studies import ExclusionSerializer, StudySerializer
from reliability.models import Assumptions, Study
from reliability.reports import serialization
from reliability.services import assumptions
from reliability.views.analyses import card
from reliability.workbench import studies
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.sources import SOURCES, sources_of
from reliability.workbench.sources.base import address_of


class StudyTable(RecordTable):
    analysis = Column(_("Analysis"), lambda study: str(ANALYSES[study.analysis].title), sort_by="analysis")


@registry.register
class Studies(Kind[Study]):
    """Saved analyses. POST to `analyses/NAME/studies/` makes one, and `{id}/pdf/` prints it."""

    name = "studies"
    model = Study
    service = studies.studies
    access = Access(view=READERS, change=STAFF, delete=STAFF)
    icon = "notebook-text"
    menu = Menu.RELIABILITY
    intro = _("Run an analysis, and save it as a study to keep, rerun, sign and print it.")
    in_search = True
    sections = [Section("", ("name", "conclusion"))]
    columns = ["name", "analysis", "headline", "computed_at", "signed_by"]
    filters = ["analysis", "source"]
    actions = [
        Action(
            name="cancel",
            label=_("Cancel the run"),
            run=studies.cancel,
            input=Input,
            roles=STAFF,
            done=_("The run is cancelled."),
            offered=lambda s: s.is_under_way,
            icon="x",
        ),
        Action(
            name="rerun",
            label=_("Run on today's data"),
            run=studies.rerun,
            input=Input,
            roles=STAFF,
            done=_("The study is up to date."),
            offered=lambda study: (
                studies.is_open(study) and not study.is_under_way and (bool(study.source) or not study.result)
            ),
            icon="refresh-cw",
        ),
        Action(
            name="sign",
            label=_("Sign"),
            run=studies.sign_study,
            input=Input,
            roles=STAFF,
            done=_("The study is signed."),
            offered=studies.is_open,
            icon="signature",
            is_usual=False,
        ),
    ]
    table = StudyTable
    serializer = StudySerializer

    def queryset(self, user: User) -> Any:
        return super().queryset(user).defer("report", "data")

    def status(self, record: Study) -> str:
        return "" if studies.is_open(record) else display.badge(_("Signed"), "good")


class AssumptionsTable(RecordTable):
    population = Column(_("About"), str)


@registry.register
class AllAssumptions(Kind[Assumptions]):
    """The life law, costs and required reliability that advice uses for a population, where a planner states them."""

    name = "assumptions"
    model = Assumptions
    service = assumptions.assumptions
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "sliders-horizontal"
    menu = Menu.CATALOGUES
    intro = _("Advice takes its costs from the records. State them here where you know better.")
    sections = [
        Section("", ("equipment_type", "component", "part", "equipment")),
        Section(_("Costs"), ("preventive_cost", "corrective_cost", "inspection_cost")),
        Section(_("Life"), ("required_reliability", "family", "shape", "mean_life", "reason")),
    ]
    columns = ["population", "family", "preventive_cost", "corrective_cost", "required_reliability", "reason"]
    filters = ["equipment_type", "component", "part", "equipment"]
    table = AssumptionsTable


def _saved(request: SignedInRequest, study: Study) -> dict[str, Any]:
    query = {"study": study.pk, **({"from": study.source, **study.selection} if study.source else {})}
    return {
        "report": serialization.from_json(study.report),
        "written_in": studies.language_of(study),
        "open_url": card(ANALYSES[study.analysis], **query)["url"],
        "pdf_url": reverse("study-pdf", args=[study.pk]),
    }


def _offered(request: SignedInRequest, record: Listed) -> dict[str, Any]:
    address = address_of(record)
    return {
        "cards": [card(ANALYSES[name], **{"from": address}) for name in sources_of(record)],
        "saved": Study.objects.visible_to(request.user)
        .filter(source=address)
        .only("name", "headline", "computed_at")[:50],
    }


navigation.add_page(Link(Menu.RELIABILITY, _("Analyses"), "analyses", "calculator", READERS))
registry.kind_of(Study).cards.append(
    Panel("report", "", "reliability/study.html", _saved, stamp=lambda study: (study.state, study.progress))
)
for model in dict.fromkeys(model for _name, model in SOURCES):
    label = _("Studies") if registry.kind_of(model).is_entered else _("Workbench")
    registry.kind_of(model).tabs.append(Panel("workbench", label, "reliability/workbench.html", _offered, READERS, 70))
for kind in map(registry.kind_of, (Failure, Installation)):
    kind.actions = [
        *kind.actions,
        Action(
            name="exclude",
            label=_("Exclude from the fit"),
            run=assumptions.exclude,
            input=ExclusionSerializer,
            roles=PLANNERS,
            done=_("The life is excluded."),
            offered=lambda record: not record.exclusion_reason,
            icon="eye-off",
            is_usual=False,
        ),
        Action(
            name="include",
            label=_("Include in the fit again"),
            run=assumptions.include,
            input=Input,
            roles=PLANNERS,
            done=_("The life is included."),
            offered=lambda record: bool(record.exclusion_reason),
            icon="eye",
            is_usual=False,
        ),
    ]
