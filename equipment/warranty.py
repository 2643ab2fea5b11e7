"""What is under warranty at a time: a machine, the machine that it is part of, its assemblies and its fitted units."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django.apps import apps
from django.db.models import BooleanField, Case, Exists, F, Func, IntegerField, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Coalesce, Least, TruncDate
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import RuleBroken
from equipment.models import Component, Equipment, Stay, Supplier

# Named, not imported: they belong to a higher app.
INSTALLATION, MOVEMENT = "inventory.Installation", "inventory.Movement"
# A failure that ended this long before a unit was removed as failed is taken to be its failure.
REMOVED_WITHIN = timedelta(days=1)
# When an order's fault became known.
ORDER_KNOWN_AT = Least("created_at", Coalesce("stopped_at", "started_at", "completed_at", "created_at"))
# What `with_warranty` says where nothing was under warranty.
UNCOVERED = {"warranty_until": None, "warranty_supplier": None, "holds_warranted": False}


@dataclass(frozen=True)
class Cover:
    # A machine or a serialised unit.
    subject: Any
    until: date
    supplier: Supplier | None
    # False for a unit or an assembly that is not known to be what failed.
    is_certain: bool = True

    @classmethod
    def of(cls, subject: Any, supplier: Supplier | None = None, *, is_certain: bool = True) -> "Cover":
        return cls(subject, subject.warranty_until, subject.supplier or supplier, is_certain)

    def __str__(self) -> str:
        words = {"subject": self.subject, "until": date_format(self.until)}
        if self.supplier is None:
            said = _("%(subject)s: under warranty until %(until)s.") % words
        else:
            words["supplier"] = ", ".join(filter(None, [self.supplier.name, self.supplier.phone]))
            said = _("%(subject)s: under warranty until %(until)s (%(supplier)s).") % words
        return said if self.is_certain else _("%s The repair may be covered, if that is what failed.") % said


def check_warranty(subject: Any) -> None:
    if subject.warranty_from and subject.warranty_until and subject.warranty_until < subject.warranty_from:
        raise RuleBroken(_("A warranty cannot end before it begins."), field="warranty_until")


def joined_warranty(kept: Any, gone: Any) -> tuple[date | None, date | None]:
    """The first and last day for two records of one thing. The days of two different warranties are never mixed."""
    if kept.warranty_until == gone.warranty_until:
        return kept.warranty_from or gone.warranty_from, kept.warranty_until
    holder = kept if kept.warranty_until else gone
    return holder.warranty_from, holder.warranty_until


class Warranted(Func):
    """For a machine's id and a time: that id if it has a warranty, else that of the nearest one then above it."""

    output_field = IntegerField()
    # The last look-up is no join, for which PostgreSQL would read every machine each time.
    template = """(
        WITH RECURSIVE above (id, instant) AS (
            SELECT %(expressions)s
            UNION
            SELECT CASE WHEN stay.id IS NULL THEN own.parent_id ELSE stay.parent_id END, above.instant
            FROM above JOIN equipment_equipment own ON own.id = above.id AND own.warranty_until IS NULL
            LEFT JOIN equipment_stay stay ON stay.equipment_id = own.id
                AND stay.until > above.instant AND (stay.since IS NULL OR stay.since <= above.instant)
        )
        SELECT above.id FROM above
        WHERE (SELECT whole.warranty_until FROM equipment_equipment whole WHERE whole.id = above.id) IS NOT NULL
    )"""


def machines_under_warranty(day: Any) -> Any:
    """Those whose own warranty runs on a day."""
    machines = Equipment.objects.alias(first_day=Coalesce("warranty_from", TruncDate("commissioned_at")))
    return machines.filter(Q(first_day=None) | Q(first_day__lte=day), warranty_until__gte=day)


def ever_below(machines: Any) -> set[int]:
    """The ids of the assemblies, at any depth, that have shared the warranty of one of these machines or may have."""
    found, above = set[int](), machines.values("pk")
    while True:
        held = Q(parent__in=above) | Q(pk__in=Stay.objects.filter(parent__in=above).values("equipment"))
        below = Equipment.objects.filter(held, warranty_until=None).order_by().values_list("pk", flat=True)
        if not (above := set(below) - found):
            return found
        found |= above


def assemblies_under_warranty(at: Any, day: Any) -> Any:
    return machines_under_warranty(day).filter(Q(retired_at=None) | Q(retired_at__gte=at))


def fitted_under_warranty(at: Any, day: Any) -> Any:
    """The installations of units under warranty at a time. One fitted at that very time is the replacement."""
    in_place = Q(installed_at__lt=at) & (Q(removed_at=None) | Q(removed_at__gte=at))
    begun = Q(serial_unit__warranty_from=None) | Q(serial_unit__warranty_from__lte=day)
    installations = apps.get_model(INSTALLATION).objects
    return installations.filter(in_place, begun, serial_unit__warranty_until__gte=day).order_by("installed_at", "pk")


def _is_at_fault(model: Any) -> Q:
    """Whether an installation is what the outer failure or order is about: it came off in it, or is its component."""
    is_order = model._meta.model_name != "failure"
    issues = apps.get_model(MOVEMENT).objects.filter(
        replaced=OuterRef("pk"), **{"order" if is_order else "order__failure": OuterRef(OuterRef("pk"))}
    )
    came_off = Q(removal_reason="failure") & (Q(removed_at__lte=OuterRef("removed_by")) | Exists(issues))
    is_alike = Q(key=OuterRef("part__key")) | Q(name__iexact=OuterRef("part__name"))
    named = Component.objects.filter(
        is_alike | Q(name__iexact=OuterRef("position")), pk=OuterRef(OuterRef("component"))
    )
    return came_off | Exists(named) | (Q(part=OuterRef("spare_unit")) if is_order else Q())


def _with_times(records: Any, at: Any) -> Any:
    if records.model._meta.model_name == "failure":
        ended: Any = Case(When(ongoing=True, then=Value(timezone.now())), default=Coalesce("restored_at", at))
    else:
        ended = Coalesce("restarted_at", "completed_at", at)
    return records.alias(warranty_at=at, warranty_day=TruncDate("warranty_at"), removed_by=ended + REMOVED_WITHIN)


def _fitted_to_outer() -> Any:
    fitted = fitted_under_warranty(OuterRef("warranty_at"), OuterRef("warranty_day"))
    return fitted.filter(equipment=OuterRef("equipment"))


def _failed_in_outer(model: Any) -> Any:
    return _fitted_to_outer().filter(_is_at_fault(model)).order_by(F("removed_at").asc(nulls_last=True), "pk")


def with_failed_unit(records: Any, at: Any) -> Any:
    """Annotate failures or orders with `failed_unit`: the id of the unit under warranty that is at fault, if any."""
    failed = _failed_in_outer(records.model).values("serial_unit")[:1]
    return _with_times(records, at).annotate(failed_unit=Subquery(failed))


def with_warranty(records: Any, at: Any) -> Any:
    """Annotate failures or orders with `warranty_until`, `warranty_supplier` and `holds_warranted`, as of `at`."""
    instant, day, machine = OuterRef("warranty_at"), OuterRef("warranty_day"), OuterRef("equipment")
    whole = machines_under_warranty(day).filter(pk=Warranted(machine, instant)).order_by()
    units = _failed_in_outer(records.model)
    unit_supplier = Coalesce("serial_unit__supplier__code", "supplier__code")
    return _with_times(records, at).annotate(
        warranty_until=Coalesce(
            Subquery(whole.values("warranty_until")), Subquery(units.values("serial_unit__warranty_until")[:1])
        ),
        warranty_supplier=Case(
            When(Exists(whole), then=Subquery(whole.values("supplier__code"))),
            default=Subquery(units.annotate(code=unit_supplier).values("code")[:1]),
        ),
        holds_warranted=Exists(_fitted_to_outer())
        | Exists(assemblies_under_warranty(instant, day).filter(parent=machine)),
    )


def may_be_covered(records: Any) -> Any:
    """The failures or orders of machines that ever had a warranty over them or in them. No other is covered."""
    warranted = Equipment.objects.exclude(warranty_until=None).order_by()
    fitted = apps.get_model(INSTALLATION).objects.filter(serial_unit__warranty_until__isnull=False).order_by()
    own = warranted.values_list("pk", flat=True).union(fitted.values_list("equipment"))
    return records.filter(equipment__in={*own, *ever_below(warranted)})


def judged_at(model: Any) -> Any:
    """The time that decides whether a warranty covers a failure or an order."""
    return F("occurred_at") if model._meta.model_name == "failure" else ORDER_KNOWN_AT


class NearWarranty(Func):
    """For a machine's id and a day: whether a warranty might cover a repair. If not, none does.

    Every answer about a repair asks this, and Django takes several times longer to build it than to run it.
    """

    output_field = BooleanField()
    template = """EXISTS (
        WITH repair (machine, dated) AS (SELECT %(expressions)s)
        SELECT 1 FROM repair JOIN equipment_equipment own ON own.id = machine
        WHERE own.warranty_until >= dated OR own.parent_id IS NOT NULL
            OR EXISTS (SELECT 1 FROM equipment_stay WHERE equipment_id = machine AND parent_id IS NOT NULL)
            OR EXISTS (SELECT 1 FROM equipment_equipment WHERE parent_id = machine AND warranty_until >= dated)
            OR EXISTS (
                SELECT 1 FROM inventory_installation fitted
                JOIN inventory_serialunit unit ON unit.id = fitted.serial_unit_id
                WHERE fitted.equipment_id = machine AND unit.warranty_until >= dated
            )
    )"""


def add_warranty(records: Iterable[Any]) -> None:
    """Give loaded failures, or loaded orders, what `with_warranty` annotates, unless they have it.

    That query takes longer to build and plan than the rest of a page, so it is kept for the few that may be covered.
    """
    for batch in in_batches(record for record in records if not hasattr(record, "holds_warranted")):
        model = type(batch[0])
        stored, found = model.objects.order_by(), {}
        is_near = NearWarranty("equipment", TruncDate(judged_at(model)))
        if near := list(stored.filter(is_near, pk__in=[record.pk for record in batch]).values_list("pk", flat=True)):
            judged = with_warranty(stored.filter(pk__in=near), judged_at(model))
            found = {row["pk"]: row for row in judged.values("pk", *UNCOVERED)}
        for record in batch:
            for name in UNCOVERED:
                setattr(record, name, found.get(record.pk, UNCOVERED)[name])


def sharing_a_warranty(machines: Any, at: datetime) -> Any:
    """Those under their own warranty at a time, or under that of a machine above. That machine's id is `warranted`."""
    day = timezone.localdate(at)
    may_share = Q(warranty_until=None) & (Q(parent__isnull=False) | Q(pk__in=Stay.objects.values("equipment")))
    candidates = machines.filter(Q(warranty_until__gte=day) | may_share).order_by()
    return candidates.annotate(warranted=Warranted("pk", Value(at))).filter(warranted__in=machines_under_warranty(day))


def covers(machines: Any, at: datetime, *, failed_unit: int | None = None) -> dict[int, list[Cover]]:
    """By machine, all that is under warranty at a time: the whole first, then its units and its assemblies."""
    day, found = timezone.localdate(at), defaultdict(list)
    ids = machines.order_by().values("pk")
    shared = dict(sharing_a_warranty(Equipment.objects.filter(pk__in=ids), at).values_list("pk", "warranted"))
    wholes = Equipment.objects.select_related("supplier").in_bulk(set(shared.values()))
    for pk, warranted in shared.items():
        found[pk].append(Cover.of(wholes[warranted]))
    related = ("serial_unit__part", "serial_unit__supplier", "supplier")
    fittings = fitted_under_warranty(at, day).filter(equipment__in=ids).select_related(*related)
    for fitted in sorted(fittings, key=lambda fitted: fitted.serial_unit_id != failed_unit):
        has_failed = fitted.serial_unit_id == failed_unit
        found[fitted.equipment_id].append(Cover.of(fitted.serial_unit, fitted.supplier, is_certain=has_failed))
    for assembly in assemblies_under_warranty(at, day).filter(parent__in=ids).select_related("supplier"):
        found[assembly.parent_id].append(Cover.of(assembly, is_certain=False))
    return dict(found)


def covers_of(machine_id: int, at: datetime, *, failed_unit: int | None = None) -> list[Cover]:
    return covers(Equipment.objects.filter(pk=machine_id), at, failed_unit=failed_unit).get(machine_id, [])
