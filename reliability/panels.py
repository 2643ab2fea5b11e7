"""The reliability panels on this app's pages and on those of machines, types and parts."""

from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
from django.core.paginator import Paginator
from django.db.models import Max
from django.urls import reverse
from django.utils.translation import gettext as _

from cmms.core import display, registry
from cmms.core.access import PLANNERS
from cmms.core.http import SignedInRequest
from cmms.core.paging import PAGE_SIZE
from equipment.models import Equipment, EquipmentType, Failure
from equipment.operation import to_instant
from inventory.models import Installation, Part
from reliability.assessments import wording
from reliability.assessments.splits import SplitTotals
from reliability.assessments.storage import stored_lives
from reliability.keys import SubjectKind
from reliability.models import Assessment, RecordedLife, Scope, StaleMark, StockRecommendation
from reliability.models.marks import Result
from reliability.reports import Report
from reliability.reports.assessment import assessment_report, indicators, records_url
from reliability.reports.life_filters import LifeFilters, narrowed
from reliability.reports.stock import recommendation_report, recommendation_summary
from workorders.downtime.panels import shares

SUBJECTS: dict[type, SubjectKind] = {
    Equipment: SubjectKind.EQUIPMENT,
    EquipmentType: SubjectKind.TYPE,
    Part: SubjectKind.PART,
}

SHOWN_COLUMNS = ("equipment", "ended", "record", "excluded", "time", "entry", "count", "failed", "usable")


class LifeRow(NamedTuple):
    machine: Equipment | None
    ended: Any
    time: float
    entry: float
    units: int
    failed: bool
    usable: bool
    excluded: bool
    url: str
    exclusion_url: str


def subject_stamp(record: Equipment | EquipmentType | Part) -> object:
    subject = SUBJECTS[type(record)].of(record.pk)
    computed = Assessment.objects.filter(subject=subject).aggregate(Max("computed_at"))
    return computed, StaleMark.objects.filter(subject=subject).exists()


def result_stamp(result: Result) -> object:
    return result.computed_at, result.stale


def summary(request: SignedInRequest, record: Equipment | EquipmentType | Part) -> dict[str, Any]:
    """A record's own assessment in brief, and those of its components or suppliers."""
    kind, subject = registry.kind_of(Assessment), SUBJECTS[type(record)].of(record.pk)
    found = list(kind.rows(kind.queryset(request.user)).filter(subject=subject))
    main = next((assessment for assessment in found if assessment.population == subject), None)
    if main is None:
        return {"is_pending": StaleMark.objects.filter(subject=subject).exists()}
    if main.part_id and not main.operating_time and not getattr(record, "is_tracked", False):
        return {}  # Supplies have no lives.
    others = [assessment for assessment in found if assessment is not main]
    return {
        "result": main,
        "report": Report(wording.headline(main), indicators(main)),
        "trust": wording.TRUST[wording.trust(main)],
        "table": others
        and kind.table_class(
            others, user=request.user, orderable=False, exclude=["scope", "mttr", "availability", "shape"]
        ),
    }


def stock_summary(request: SignedInRequest, part: Part) -> dict[str, Any]:
    recommendation = registry.kind_of(StockRecommendation).queryset(request.user).filter(part=part).first()
    return {"result": recommendation, "report": recommendation and recommendation_summary(recommendation)}


def assessment(request: SignedInRequest, result: Assessment) -> dict[str, Any]:
    members = (result.equipment, result.equipment_type, result.component, result.part, result.supplier)
    return {
        "result": result,
        "report": assessment_report(result),
        "trust": wording.TRUST[wording.trust(result)],
        "workbench_url": f"{reverse('analysis', args=['life-fit'])}?from=assessments/{result.pk}",
        "related": [member for member in members if member],
    }


def downtime_split(request: SignedInRequest, result: Assessment) -> dict[str, Any]:
    hours = dict(result.downtime_split or {})
    repairs = hours.pop("known_repairs", 0)
    if not (totals := SplitTotals(**hours)).is_known:
        return {}
    note = _("Repair time is known for %(known)s of %(all)s stoppages, and its mean is %(mean)s.") % {
        "known": display.exact(repairs),
        "all": display.exact(result.known_downtimes),
        "mean": display.hours(result.mean_repair_time),
    }
    return {"shares": shares(totals), "downtime": totals.downtime, "note": note if repairs else ""}


def recommendation(request: SignedInRequest, advice: StockRecommendation) -> dict[str, Any]:
    behind = Assessment.objects.visible_to(request.user).filter(scope=Scope.PART, part=advice.part).defer("lives")
    return {"result": advice, "report": recommendation_report(advice), "related": [advice.part, *behind]}


def lives(request: SignedInRequest, result: Assessment) -> dict[str, Any]:
    """The lives behind an assessment, latest first, on the machines that the user may see."""
    every = stored_lives(result)
    machines = Equipment.objects.visible_to(request.user)
    visible = every
    if request.user.location_ids is not None:
        visible = every[np.isin(every["equipment"], [0, *machines.values_list("pk", flat=True)])]
    asked = {name: value for name, value in request.GET.items() if name in LifeFilters._declared_fields}
    filters = LifeFilters(data=asked, context={"user": request.user})
    chosen = narrowed(visible, **filters.validated_data) if filters.is_valid() else visible[:0]
    latest_first: Any = chosen[np.argsort(-chosen["ended"], kind="stable")]
    page = Paginator(latest_first, PAGE_SIZE // 2).get_page(request.GET.get("page"))
    shown: Any = page.object_list
    by_id = machines.in_bulk(shown["equipment"].tolist())
    url: Callable[..., str] = registry.kind_of(Installation if result.part_id else Failure).url
    may_exclude, back = request.user.role in PLANNERS, urlencode({"next": request.get_full_path()})
    rows = [
        LifeRow(
            by_id.get(machine),
            to_instant(ended) if machine else None,
            time,
            entry,
            units,
            failed,
            usable,
            excluded,
            pk and (url("detail", pk) if pk > 0 else registry.kind_of(RecordedLife).url("detail", -pk)),
            f"{url('include' if excluded else 'exclude', pk)}?{back}" if pk > 0 and may_exclude else "",
        )
        for machine, ended, pk, excluded, time, entry, units, failed, usable in shown[list(SHOWN_COLUMNS)].tolist()
    ]
    return {
        "page": page,
        "rows": rows,
        "elsewhere": len(every) - len(visible),
        "records_url": records_url(result),
        "narrowing": [(filters.fields[name].label, value) for name, value in asked.items()],
    }
