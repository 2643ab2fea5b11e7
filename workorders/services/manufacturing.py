"""A part made in the workshop enters stock, at its cost, when its last stage passes."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change
from cmms.core.services.records import values_of
from inventory.models import Movement, MovementKind, Store
from inventory.services.stock import movements
from workorders.models import Manufacture, Stage
from workorders.models.terms import DocumentName, Outcome
from workorders.services.document_rows import SheetService
from workorders.services.labour import Rates


class ManufactureService(SheetService[Manufacture]):
    document = DocumentName.MANUFACTURE

    def subject_id(self, row: Manufacture) -> int | None:
        return row.pk

    def complete(self, change: Change[Manufacture]) -> None:
        change.record.receipt_id = change.before.receipt_id if change.before else None

    def check(self, change: Change[Manufacture]) -> None:
        if change.touches("part_id", "quantity", "material_cost", "store_id"):
            _check_not_in_stock(change.record)

    def check_delete(self, record: Manufacture, by: User | None) -> None:
        super().check_delete(record, by)
        _check_not_in_stock(record)


class StageService(SheetService[Stage]):
    document, parent = DocumentName.MANUFACTURE, "manufacture"

    def complete(self, change: Change[Stage]) -> None:
        if change.touches("inspection"):
            change.record.inspected_by = change.by if change.record.inspection else None

    def check(self, change: Change[Stage]) -> None:
        if change.touches("inspection", "hours", "trade_id"):
            _check_not_in_stock(Manufacture.objects.get(pk=change.record.manufacture_id))

    def check_delete(self, record: Stage, by: User | None) -> None:
        super().check_delete(record, by)
        _check_not_in_stock(Manufacture.objects.get(pk=record.manufacture_id))

    def announce(self, changes: Sequence[Change[Stage]]) -> None:
        if not changes[0].is_deletion:
            _stock_finished(values_of(changes, "manufacture_id"), changes[0].by)


def _check_not_in_stock(made: Manufacture) -> None:
    if made.receipt:
        raise Conflict(_("The part is in stock already. Reverse %s first.") % made.receipt.reference)


def cost_of(made: Manufacture, stages: Sequence[Stage]) -> Decimal:
    rates, today = Rates(stage.trade_id for stage in stages if stage.trade_id), timezone.localdate()
    work = (s.hours * (rates.on(s.trade_id, today) or 0) for s in stages if s.hours and s.trade_id)
    return sum(work, made.material_cost or Decimal(0))


def _stock_finished(manufacture_ids: Iterable[int], by: User | None) -> None:
    for made in Manufacture.objects.filter(pk__in=manufacture_ids, receipt=None).prefetch_related("stages"):
        stages = list(made.stages.all())
        if all(stage.inspection == Outcome.PASS for stage in stages):
            receipt = Movement(
                kind=MovementKind.RECEIPT,
                part=made.part,
                store=made.store or _only_store(by),
                quantity=made.quantity,
                unit_cost=round(cost_of(made, stages) / made.quantity, 4),
                note=_("Made in the workshop: %s") % made.reference,
            )
            receipt.is_vouched = True
            Manufacture.objects.filter(pk=made.pk).update(receipt=movements.save(receipt, by=by))


def _only_store(by: User | None) -> Store:
    stores = list((Store.objects.visible_to(by) if by else Store.objects.all())[:2])
    if len(stores) != 1:
        raise RuleBroken(_("First edit the part to make, and name the store that it goes to."), field="inspection")
    return stores[0]


def follow_reversals(moved: Sequence[Movement]) -> None:
    Manufacture.objects.filter(receipt__in=[line.reverses_id for line in moved if line.reverses_id]).update(
        receipt=None
    )


manufactures = ManufactureService()
stages = StageService()
