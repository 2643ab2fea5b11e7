"""Notifications about work orders. Past work sends none, and a large batch sends one to each person."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import prefetch_related_objects
from django.dispatch import receiver
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.access import PLANNERS, Roles
from cmms.core.batches import in_batches
from cmms.core.languages import filled_for_each_reader
from cmms.core.models import Record, User
from cmms.core.services import Change
from cmms.core.services.notifications import and_more, notify_all, users_with
from equipment.models import Failure
from equipment.signals import failures_changed
from workorders.models import Comment, Status, WorkOrder
from workorders.reporting.duties import Responders
from workorders.signals import comment_added, orders_changed

# The most notifications that one batch sends to one person.
FEW = 3
ENTERING: dict[str, Any] = {
    Status.ON_HOLD: _("On hold: %(order)s"),
    Status.COMPLETED: _("Completed: %(order)s"),
    Status.REJECTED: _("Rejected: %(order)s"),
    Status.CANCELLED: _("Cancelled: %(order)s"),
}
REOPENED = _("Reopened: %(order)s")

_is_silenced = ContextVar("is_silenced", default=False)


class News(NamedTuple):
    users: Iterable[User | None]
    text: StrOrPromise
    record: Record


@contextmanager
def silenced() -> Iterator[None]:
    """Suppress notifications, for records that are not real, such as simulated ones."""
    token = _is_silenced.set(True)
    try:
        yield
    finally:
        _is_silenced.reset(token)


@receiver(orders_changed)
def tell_of_orders(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    stepped = [change.record for change in changes if change.before and change.touches("status")]
    assignees, planners = _assignees(stepped), _LazyUsers(PLANNERS)
    send_news((news for change in changes for news in _news_of(change, assignees, planners)), changes[0].by)


@receiver(comment_added)
def tell_of_comment(comment: Comment, **kwargs: Any) -> None:
    order = comment.order
    writers = User.objects.filter(pk__in=order.comments.values("created_by"))
    # Until a request has assignees, the planners are notified.
    planners = users_with(PLANNERS) if order.status == Status.REQUESTED else ()
    text = _about(order, _("Comment on %(order)s: %(comment)s"), comment=comment.text)
    send_news([News([order.created_by, *order.assignees.all(), *writers, *planners], text, order)], comment.created_by)


@receiver(failures_changed)
def tell_of_breakdowns(changes: Sequence[Change[Failure]], **kwargs: Any) -> None:
    down = [c.record for c in changes if c.record.ongoing and c.touches("ongoing") and not c.is_deletion]
    if not down:
        return
    prefetch_related_objects(down, "equipment")
    responders, text, news = Responders(), _("%(machine)s is down"), []
    for failure in down:
        headline = filled_for_each_reader(text, machine=failure.equipment)
        news.append(
            News(responders.at(failure.equipment.location_id), _with_detail(headline, failure.description), failure)
        )
    send_news(news, changes[0].by)


class _LazyUsers:
    """The users of some roles, read once and only if there is news for them."""

    def __init__(self, roles: Roles) -> None:
        self.roles = roles

    @cached_property
    def users(self) -> list[User]:
        return list(users_with(self.roles))

    def __iter__(self) -> Iterator[User]:
        return iter(self.users)


def _news_of(change: Change[WorkOrder], assignees: dict[int, list[User]], planners: Iterable[User]) -> Iterator[News]:
    order, before = change.record, change.before
    if order.is_open and (added := change.added.get("assignees")):
        yield News(added, _about(order, _("Assigned to you: %(order)s")), order)
    if before is None:
        # The planners have just heard that the machine is down.
        if order.status == Status.REQUESTED and not (order.failure and order.failure.ongoing):
            yield News(planners, _about(order, _("New request: %(order)s")), order)
    elif order.status != before.status:
        text = REOPENED if order.is_open and not before.is_open else ENTERING.get(order.status)
        deciders = planners if order.status in (Status.REQUESTED, Status.ON_HOLD, Status.COMPLETED) else ()
        if text:
            concerned = [order.created_by, *assignees[order.pk], *deciders]
            yield News(concerned, _with_detail(_about(order, text), order.status_reason), order)


def _assignees(orders: Sequence[WorkOrder]) -> dict[int, list[User]]:
    found = defaultdict(list)
    for batch in in_batches(orders):
        for link in WorkOrder.assignees.through.objects.filter(workorder__in=batch).select_related("user"):
            found[link.workorder_id].append(link.user)
    return found


def _about(order: WorkOrder, message: StrOrPromise, **words: str) -> StrOrPromise:
    return filled_for_each_reader(message, order=f"{order} ({order.equipment.code})", **words)


def _with_detail(text: StrOrPromise, detail: str) -> StrOrPromise:
    return format_lazy("{}. {}", text, detail) if detail else text


def send_news(batch: Iterable[News], by: User | None) -> None:
    if _is_silenced.get():
        return
    by_user = defaultdict(list)
    for news in batch:
        for user in filter(None, set(news.users)):
            by_user[user].append(news._replace(users=[user]))
    if by_user:
        notify_all((news for user, user_news in by_user.items() for news in _condensed(user, user_news)), by=by)


def _condensed(user: User, user_news: list[News]) -> list[News]:
    if len(user_news) > FEW:
        # Even a count must not tell of another site's records.
        visible = type(user_news[0].record).objects.visible_to(user).values_list("pk", flat=True)
        seen = {pk for ids in in_batches(news.record.pk for news in user_news) for pk in visible.filter(pk__in=ids)}
        user_news = [news for news in user_news if news.record.pk in seen]
    if len(user_news) <= FEW:
        return user_news
    return [user_news[0]._replace(text=and_more(user_news[0].text, len(user_news) - 1))]
