"""The warranties that end soon, with the failures that nobody has claimed for. Managers hear of each once."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import TruncDate
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from cmms.core.access import MANAGERS
from cmms.core.batches import lock_rows
from cmms.core.languages import for_each_reader
from cmms.core.models import User
from cmms.core.services.notifications import users_with
from equipment.models import Equipment, Failure, Supplier
from equipment.warranty import Warranted, ever_below, machines_under_warranty, with_failed_unit
from inventory.models import Installation, SerialUnit
from workorders.models import WarrantyClaim, WarrantyNotice
from workorders.notices import News, send_news

AHEAD, TOLD_AHEAD = 90, 30
# A failure within a warranty can still be claimed for after its end, so it stays on the list for a time.
GRACE = timedelta(days=30)


@dataclass(frozen=True)
class Ending:
    subject: Equipment | SerialUnit
    until: date
    supplier: Supplier | None
    unclaimed: list[Failure]

    @property
    def days_left(self) -> int:
        return (self.until - timezone.localdate()).days

    @property
    def unclaimed_cost(self) -> Decimal:
        return sum((failure.cost for failure in self.unclaimed if failure.cost), Decimal(0))

    @property
    def equipment(self) -> Equipment | None:
        return self.subject if isinstance(self.subject, Equipment) else None

    @property
    def unit(self) -> SerialUnit | None:
        return self.subject if isinstance(self.subject, SerialUnit) else None


def endings(user: User, *, days: int = AHEAD) -> list[Ending]:
    """Soonest first. One that has ended, or whose subject is out of service, is listed only for its failures."""
    today = timezone.localdate()
    span = today - GRACE, today + timedelta(days=days)
    rows = [
        row
        for row, is_gone in (*_of_machines(user, span), *_of_units(user, span))
        if row.unclaimed or (row.until >= today and not is_gone)
    ]
    return sorted(rows, key=lambda row: (row.until, str(row.subject)))


def _of_machines(user: User, span: tuple[date, date]) -> list[tuple[Ending, bool]]:
    ending = Equipment.objects.visible_to(user).filter(warranty_until__range=span)
    if not (machines := list(ending.select_related("supplier"))):
        return []
    failures = defaultdict(list)
    running = machines_under_warranty(OuterRef("day")).filter(pk=OuterRef("warranted"), warranty_until__range=span)
    dated = _unclaimed(user).alias(day=TruncDate("occurred_at"))
    own = dated.filter(equipment__in=machines).annotate(warranted=F("equipment"))
    below = dated.filter(equipment__in=ever_below(ending)).annotate(warranted=Warranted("equipment", "occurred_at"))
    covered = [*own.filter(Exists(running)), *below.filter(Exists(running))]
    for failure in sorted(covered, key=attrgetter("occurred_at", "pk"), reverse=True):
        failures[failure.warranted].append(failure)
    return [(_ending(machine, failures[machine.pk]), machine.is_retired) for machine in machines]


def _of_units(user: User, span: tuple[date, date]) -> list[tuple[Ending, bool]]:
    units = SerialUnit.objects.visible_to(user).filter(warranty_until__range=span)
    if not (named := list(units.select_related("part", "supplier"))):
        return []
    at = F("equipment__failures__occurred_at")
    fitted = Installation.objects.filter(
        Q(removed_at=None) | Q(removed_at__gte=at), serial_unit__in=units, installed_at__lt=at
    )
    suspects, failures = _unclaimed(user).filter(pk__in=fitted.values("equipment__failures")), defaultdict(list)
    for failure in with_failed_unit(suspects, F("occurred_at")).filter(failed_unit__isnull=False):
        failures[failure.failed_unit].append(failure)
    return [(_ending(unit, failures[unit.pk]), unit.scrapped_at is not None) for unit in named]


def _unclaimed(user: User) -> Any:
    claims = (WarrantyClaim.objects.filter(**{path: OuterRef("pk")}) for path in ("failure", "order__failure"))
    unclaimed = Failure.objects.visible_to(user).filter(*(~Exists(claimed) for claimed in claims))
    return unclaimed.only("equipment", "occurred_at", "cost")


def _ending(subject: Any, failures: list[Failure]) -> Ending:
    return Ending(subject, subject.warranty_until, subject.supplier, failures)


def tell_managers() -> None:
    """A warranty that is extended is told again before its new end."""
    WarrantyNotice.objects.filter(until__lt=timezone.localdate() - GRACE).delete()
    for manager in users_with(MANAGERS):
        if not (near := [row for row in endings(manager, days=TOLD_AHEAD) if row.days_left >= 0]):
            continue
        with transaction.atomic():
            lock_rows(User, [manager.pk])
            told = set(WarrantyNotice.objects.filter(user=manager).values_list("subject", "until"))
            fresh = [row for row in near if (_key(row), row.until) not in told]
            notices = [WarrantyNotice(user=manager, subject=_key(row), until=row.until) for row in fresh]
            WarrantyNotice.objects.bulk_create(notices, batch_size=500)
            for model in (Equipment, SerialUnit):
                send_news((News([manager], _text(r), r.subject) for r in fresh if isinstance(r.subject, model)), None)


def _key(row: Ending) -> str:
    return f"{row.subject._meta.label_lower} {row.subject.pk}"


def _text(row: Ending) -> StrOrPromise:
    def write() -> str:
        words = {"subject": row.subject, "until": date_format(row.until), "count": len(row.unclaimed)}
        if row.unclaimed:
            return _("The warranty of %(subject)s ends on %(until)s. Failures not claimed for: %(count)d.") % words
        return _("The warranty of %(subject)s ends on %(until)s.") % words

    return for_each_reader(write)
