"""The plant at a glance, for the machines that one user sees."""

from datetime import date, timedelta
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import Count, F, Max, Q, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.display import exact, hours, percent
from cmms.core.models import User
from equipment.models import Equipment, Failure
from reliability import wording
from reliability.models import Assessment, Scope, StaleMark
from reliability.reports import Figure

SHOWN = 8
PARETO_PERIOD = timedelta(days=365)


class Bar(NamedTuple):
    label: str
    failures: int
    # Of the longest bar, in per cent.
    width: float
    cumulative_share: float
    url: str


def stamp() -> object:
    """Any change to a machine or a failure marks something stale, and ends in a new result or one fewer."""
    return Assessment.objects.aggregate(Max("computed_at"), Count("pk")), StaleMark.objects.exists()


def overview(user: User) -> dict[str, Any]:
    kind = registry.kind_of(Assessment)
    assessments = kind.queryset(user).filter(scope=Scope.EQUIPMENT)
    in_service = Q(equipment__retired_at=None) | Q(equipment__retired_at__gt=timezone.now())
    down = Failure.objects.visible_to(user).filter(in_service, ongoing=True)
    failing = assessments.filter(in_service).exclude(mtbf=None)
    worst = failing.order_by(F("availability").asc(nulls_last=True), "mtbf")[:SHOWN]
    totals = assessments.aggregate(
        time=Sum("hours_run"),
        stoppages=Sum("failures"),
        downtime=Sum(F("mttr") * F("known_downtimes")),
        repairs=Sum("known_downtimes"),
        computed_at=Max("computed_at"),
    )
    return {
        "figures": _figures(totals, down.values("equipment").distinct().count()),
        "computed_at": totals["computed_at"],
        "is_updating": StaleMark.objects.exists(),
        "down": down.select_related("equipment").order_by("occurred_at")[:SHOWN],
        "worst": worst
        and kind.table_class(list(worst), user=user, orderable=False, exclude=["scope", "shape", "trust"]),
        "causes": _causes(user, timezone.localdate() - PARETO_PERIOD) or _causes(user, None),
    }


def _list_url(model: type, **filters: Any) -> str:
    return f"{registry.kind_of(model).url('list')}?{urlencode({k: v for k, v in filters.items() if v})}"


def _figures(totals: dict[str, Any], machines_down: int) -> list[Figure]:
    mtbf = totals["time"] / totals["stoppages"] if totals["stoppages"] and totals["time"] else None
    mttr = totals["downtime"] / totals["repairs"] if totals["repairs"] else None
    availability = None if mtbf is None or mttr is None else mtbf / (mtbf + mttr)
    no_mttr = wording.REASONS["no-known-downtime" if totals["stoppages"] else "no-failure"]
    by_machine = _list_url(Assessment, scope=Scope.EQUIPMENT)
    return [
        Figure(
            _("Availability"),
            percent(availability),
            no_mttr if availability is None else _("over all recorded history"),
            f"{by_machine}&sort=availability",
        ),
        Figure(
            _("MTBF"),
            hours(mtbf),
            _("Stoppages: %s") % exact(totals["stoppages"]) if mtbf else wording.REASONS["no-failure"],
            f"{by_machine}&sort=mtbf",
        ),
        Figure(
            _("MTTR"),
            hours(mttr),
            no_mttr if mttr is None else _("Known downtimes: %s") % exact(totals["repairs"]),
            _list_url(Failure, sort="-downtime"),
        ),
        Figure(_("Down now"), exact(machines_down), _("machines"), _list_url(Equipment, state="down")),
    ]


def _causes(user: User, since: date | None) -> dict[str, Any]:
    failures = registry.kind_of(Failure).filtered(user, {"since": since}).rows.order_by()
    counts = list(
        failures.values_list("cause__code", "cause__name").annotate(n=Count("pk")).order_by("-n", "cause__name")
    )
    known = [row for row in counts if row[0]]
    if not known:
        return {}
    total, bars, running = sum(row[2] for row in known), [], 0
    for code, name, count in known[:SHOWN]:
        running += count
        url = _list_url(Failure, cause=code, since=since)
        bars.append(Bar(name, count, round(100 * count / known[0][2], 1), running / total, url))
    return {"bars": bars, "since": since, "without_cause": sum(row[2] for row in counts) - total}
