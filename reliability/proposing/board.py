"""The week's board as it would be if a proposal were accepted."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

from reliability.models import ProposedJob
from reliability.proposing import wording
from workorders.models import WorkOrder
from workorders.week.board import Board, Job
from workorders.week.cautions import Caution


class ProposedBoard(Board):
    def __init__(self, real: Board, jobs: Sequence[ProposedJob]) -> None:
        standing = [job for job in jobs if not job.passed_over]
        self.moved = {job.order_id: _as_proposed(job) for job in standing if job.moves_order}
        self.reasons = {job.order_id: wording.reason(job) for job in standing if job.left_out and job.order.is_open}
        super().__init__(real.user, real.monday, real.wanted, real.shown)

    def read_orders(self) -> tuple[list[WorkOrder], bool]:
        real, is_cut = super().read_orders()
        proposed = [order for order in self.moved.values() if order.planned_on]
        return [*(order for order in real if order.pk not in self.moved), *proposed], is_cut

    @cached_property
    def _whole_backlog(self) -> Any:
        taken_out = [pk for pk, order in self.moved.items() if not order.planned_on]
        return super()._whole_backlog.exclude(pk__in=self.moved) | self.wanted.filter(pk__in=taken_out)

    @cached_property
    def _backlog_orders(self) -> list[WorkOrder]:
        return [self.moved.get(order.pk, order) for order in super()._backlog_orders]

    @cached_property
    def _due_without_day(self) -> list[WorkOrder]:
        return [order for order in super()._due_without_day if order.pk not in self.moved]

    def _described(self, *args: Any) -> Iterator[Job]:
        for job in super()._described(*args):
            reason = self.reasons.get(job.order.pk)
            yield replace(job, cautions=[*job.cautions, Caution("left-out", reason)]) if reason else job


def _as_proposed(job: ProposedJob) -> WorkOrder:
    """An unsaved copy of the order, whose `assignees` read as the proposed people."""
    order: Any = copy(job.order)
    order.planned_on, order.is_proposed = job.day, True
    if job.day:
        order._prefetched_objects_cache = {"assignees": job.people.all()}
    return order
