"""The pages that the compared release lacks, each with the user whose job it serves."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.utils import timezone

from cmms.core import navigation, registry
from cmms.core.access import Role
from cmms.core.models import Location, User
from cmms.core.services.users import users
from equipment.models import Equipment, EquipmentType
from inventory.models import Part, PurchaseLine
from reliability.health.report import CHECKS
from reliability.models import Advice, AdviceKind, AdviceStatus, Budget, CauseAnalysis, WeekProposal
from reliability.proposing import decisions, runs
from workorders.models import Plan, WorkOrder
from workorders.week.days import WEEK, monday_of

Pages = Iterator[tuple[str, str]]

NEWER_KINDS = (
    "custom-fields stays units job-parts care-tasks care-checks duties public-labels cycle-norms cycle-places shifts "
    "crew absences warranty-claims targets budgets cause-analyses whys possible-causes countermeasures "
    "criticality-scores week-proposals"
)
# Of the older kinds.
NEWER_ACTIONS = "merge convert move score follow-up claim analyse to-supplier take-over do-now assume-life state-costs"
NEWER_ACTIONS += " decide points"


def newer_pages() -> list[tuple[str, str]]:
    # A proposal comes first, because its kind has pages too.
    return [*_proposing(), *_planning(), *_first_pages(), *_jobs(), *_stores(), *_reliability(), *_records()]


def _as(user: str, *paths: str) -> Pages:
    return ((user, path) for path in paths)


def _first(records: Any) -> Any:
    """The plants are copies of one plant, so the first record is the same in both."""
    return records.earliest("pk")


def _first_pages() -> Pages:
    for user in User.objects.filter(username__in=[*Role.values, "north-technician"]).order_by("username"):
        yield from _as(user.username, navigation.landing_url(user), "/pages/")


def _jobs() -> Pages:
    job = _first(WorkOrder.objects.filter(status="in-progress")).pk
    yield from _as("technician", f"/jobs/{job}/", f"/jobs/{job}/state/", f"/jobs/{job}/parts/?q=bearing", "/offline/")
    yield from _as("technician", "/api/v1/coding-suggestions/for-text/?equipment=TRK-03&text=bearing")
    yield from _as("requester", "/care/")


def _proposing() -> Pages:
    """By the planner of one site: a proposal holds 2,000 orders, and the large plant has more."""
    if not (planner := User.objects.filter(username="north-planner").first()):
        planner = User(username="north-planner", role=Role.PLANNER)
        planner.set_unusable_password()
        planner.pending_links["locations"] = [Location.objects.get(code="NORTH")]
        users.save(planner, by=None)
    monday = monday_of(timezone.localdate()) + WEEK
    if not (proposal := WeekProposal.objects.filter(monday=monday, created_by=planner).first()):
        proposal = decisions.proposals.save(WeekProposal(monday=monday), by=planner)
        runs.run_waiting()
    board = f"/week-proposals/{proposal.pk}/board/"
    yield from _as(planner.username, board, f"{board}parts/", "/week/")


def _planning() -> Pages:
    monday = monday_of(timezone.localdate())
    leaver, plan = _first(User.objects.filter(is_active=False)), _first(Plan.objects.exclude(equipment_type=None))
    rule = urlencode({"equipment_type": plan.equipment_type.code, "every": 3, "unit": "month"})
    ticked = urlencode([("id", order.pk) for order in WorkOrder.objects.filter(status="planned").order_by("pk")[:10]])
    yield from _as("planner", "/week/", "/week/parts/", f"/week/?week={monday + WEEK}", "/week/review/")
    yield from _as("planner", "/annual-plan/", "/leavers/", f"/users/{leaver.pk}/hand-over/", "/temporary-fixes/")
    yield from _as("planner", f"/plans/{plan.pk}/preview/?{rule}", f"/work-orders/bulk/assign/?{ticked}")
    yield from _as("planner", f"/equipment/bulk/score/?id={_first(Equipment.objects).pk}", "/warranties-ending/")
    routes = ("week", "week/review", "annual-plan", "leavers", f"users/{leaver.pk}/hand-over", "temporary-fixes")
    yield from _as("planner", *(f"/api/v1/{route}/" for route in (*routes, "warranties-ending")))


def _stores() -> Pages:
    part, order = _first(Part.objects), _first(WorkOrder.objects.exclude(materials=None))
    line = _first(PurchaseLine.objects.filter(received__gt=0))
    for code in (part.code, order.reference, line.purchase.reference):
        yield "storekeeper", f"/counter/?{urlencode({'scan': code})}"
    yield from _as("storekeeper", f"/api/v1/scan/?code={part.code}", f"/purchase-lines/{line.pk}/send-back/")
    yield from _as("storekeeper", f"/api/v1/parts/{part.pk}/chart/", f"/api/v1/parts/{part.pk}/documents/")


def _reliability() -> Pages:
    failures = Count("equipment__failures")
    uncoded = Count("equipment__failures", filter=Q(equipment__failures__component=None))
    types = EquipmentType.objects.filter(pk__in=EquipmentType.objects.order_by("pk").values("pk")[:20])
    # The type with the longest history, and the one with most left to code.
    for count in (failures, uncoded):
        page = f"equipment-types/{types.alias(count=count).order_by('-count', 'pk')[0].pk}"
        yield from _as("planner", f"/{page}/health/", f"/api/v1/{page}/health/")
        yield from _as("planner", *(f"/{page}/coding/?show={screen}" for screen in ("groups", "components", "sure")))
    yield from _as(
        "planner", *(f"/{page}/health/{name}/" for name in CHECKS), f"/api/v1/{page}/health/{next(iter(CHECKS))}/"
    )
    yield from _as("planner", f"/api/v1/{page}/coding/components/", f"/api/v1/{page}/coding/sure/")
    yield from _as("planner", "/data-health/", "/api/v1/data-health/", "/api/v1/coding-suggestions/")
    yield from _as("planner", *(f"/inbox/?kind={tab}" for tab in (*AdviceKind.values, "costs", "findings")))
    advice = Advice.objects.filter(status=AdviceStatus.OPEN, kind=AdviceKind.INTERVAL).latest("yearly_saving")
    yield "planner", f"/api/v1/advice/{advice.pk}/preview/"
    yield from _as("manager", "/budget-standings/", "/budget-lines/", "/set-targets/", "/report-mail/")
    budget = _first(Budget.objects.filter(year=timezone.localdate().year, location=None)).code
    yield from _as(
        "manager", *(f"/budget-lines/?budget={budget}&show={show}" for show in ("orders", "plans", "failures"))
    )
    yield from _as("manager", "/cause-thresholds/", "/api/v1/budget-standings/", "/api/v1/budget-lines/")
    yield "manager", f"/api/v1/cause-analyses/{_first(CauseAnalysis.objects).pk}/outcome/"


def _records() -> Pages:
    """The forms of the newer kinds and actions, each form of lines, and what each kind has had changed lately."""
    admin = User.objects.get(username="admin")
    since = urlencode({"updated_since": (timezone.now() - timedelta(hours=1)).isoformat()})
    for kind in registry.kinds.values():
        is_newer, records = kind.name in NEWER_KINDS.split(), list(kind.queryset(admin).order_by("pk")[:200])
        paths = [f"/api/v1/{kind.name}/?{since}"] if kind.is_entered else []
        for action in kind.actions:
            if is_newer or action.name in NEWER_ACTIONS.split():
                paths += [kind.url(action.name, record.pk) for record in records if action.offered(record)][:1]
        if is_newer and kind.is_entered:
            paths += [kind.url("pick"), kind.url("changes"), *([kind.url("add")] if kind.allows(admin, "add") else [])]
        if is_newer and records:
            paths.append(f"/api/v1/{kind.name}/{records[0].pk}/")
            paths += [kind.url("edit", records[0].pk)] if kind.allows(admin, "change") else []
        if kind.parent and records and kind.allows(admin, "change"):
            paths.append(kind.url("lines", getattr(records[0], kind.parent).pk))
        yield from _as("admin", *paths)
