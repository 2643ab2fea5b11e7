from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core.errors import Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from workorders.models import Labour, LabourRate, Step, Trade
from workorders.services.document_rows import LineService
from workorders.services.totals import set_totals


class Rates:
    """Looks up the hourly cost of some trades on any day."""

    def __init__(self, trade_ids: Iterable[int]) -> None:
        self.latest_first = defaultdict(list)
        for rate in LabourRate.objects.filter(trade__in=set(trade_ids)):
            self.latest_first[rate.trade_id].append(rate)

    def on(self, trade_id: int, day: date) -> Decimal | None:
        return next((rate.rate for rate in self.latest_first[trade_id] if rate.valid_from <= day), None)


class RateService(LineService[LabourRate]):
    parent, unique = "trade", ("trade", "valid_from")


class LabourService(LineService[Labour]):
    parent = "order"

    def check_together(self, changes: Sequence[Change[Labour]]) -> Iterator[Problem]:
        yield from super().check_together(changes)
        rates = Rates(change.record.trade_id for change in changes)
        for entry in (change.record for change in changes if change.touches("trade_id", "worked_on")):
            if (rate := rates.on(entry.trade_id, entry.worked_on)) is None:
                words = {"trade": entry.trade.name, "day": date_format(entry.worked_on)}
                message = _("%(trade)s has no rate for %(day)s. A planner adds one under Trades.") % words
                yield Problem(entry, RuleBroken(message, field="trade"))
            else:
                entry.rate = rate

    def announce(self, changes: Sequence[Change[Labour]]) -> None:
        if not changes[0].is_deletion:
            _add_up(values_of(changes, "order_id"), changes[0].by)

    def deleted(self, record: Labour, by: User | None) -> None:
        _add_up({record.order_id}, by)


def _add_up(order_ids: set[int], by: User | None) -> None:
    def sums(ids: list[int]) -> dict[int, dict[str, Decimal]]:
        totals = {pk: {"labour_hours": Decimal(0), "labour_cost": Decimal(0)} for pk in ids}
        for entry in Labour.objects.filter(order__in=ids).only("order_id", "hours", "rate"):
            totals[entry.order_id]["labour_hours"] += entry.hours
            totals[entry.order_id]["labour_cost"] += entry.cost
        return totals

    set_totals(order_ids, sums, by=by)


trades = RecordService[Trade]()
rates = RateService()
labour = LabourService()


def book_step(step: Step, hours: Decimal | None, *, by: User | None) -> None:
    """Book a step's actual hours as its trade's labour, so that nobody enters them twice."""
    entry = Labour.objects.filter(step=step).first()
    if hours and step.trade_id:
        entry = entry or Labour(order_id=step.order_id, step=step, worker=step.done_by or by)
        entry.trade_id, entry.hours = step.trade_id, hours
        labour.save(entry, by=by)
    elif entry:
        labour.delete(entry, by=by)
