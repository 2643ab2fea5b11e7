from collections import defaultdict
from types import SimpleNamespace

import pytest

from cmms.core.models import Notification
from equipment.services import failures
from tests import plant
from tests.workshop import add_order
from workorders.models import Comment, WorkOrder
from workorders.services import flow, sheets
from workorders.services.orders import orders


def news():
    """What each user has been told since the last look."""
    told = defaultdict(list)
    for name, text in Notification.objects.order_by("pk").values_list("user__username", "text"):
        told[name].append(text)
    Notification.objects.all().delete()
    return dict(told)


@pytest.fixture
def staff(db):
    return SimpleNamespace(**{role: plant.add_user(role) for role in ("requester", "planner", "technician")})


@pytest.fixture
def order(pump, staff):
    planned = add_order(pump, by=staff.requester, reference="W1")
    flow.plan(planned, assignees=[staff.technician], by=staff.planner)
    news()
    return planned


def told(roles, texts):
    return dict.fromkeys(roles, texts)


def test_planners_hear_of_a_request_and_people_of_their_assignment(pump, staff):
    request = add_order(pump, by=staff.requester, reference="W1")
    assert news() == {"planner": ["New request: W1 · Repair (P-1)"]}

    flow.plan(request, assignees=[staff.technician], by=staff.planner)
    flow.plan(request, assignees=[staff.technician], priority="high", by=staff.planner)
    assert news() == {"technician": ["Assigned to you: W1 · Repair (P-1)"]}


def test_each_step_reaches_those_concerned_but_not_who_took_it(order, staff):
    flow.hold(order, reason="No crane", by=staff.technician)
    assert news() == told(["requester", "planner"], ["On hold: W1 · Repair (P-1). No crane"])

    flow.start(order, by=staff.technician)
    flow.complete(order, by=staff.technician)
    assert news() == told(["requester", "planner"], ["Completed: W1 · Repair (P-1)"])

    flow.reopen(order, by=staff.planner)
    assert news() == told(["requester", "technician"], ["Reopened: W1 · Repair (P-1)"])

    flow.cancel(order, reason="Sold", by=staff.planner)
    assert news() == told(["requester", "technician"], ["Cancelled: W1 · Repair (P-1). Sold"])


def test_a_requester_hears_why_a_request_was_rejected(pump, staff):
    flow.reject(add_order(pump, by=staff.requester, reference="W1"), reason="It is normal", by=staff.planner)

    assert news()["requester"] == ["Rejected: W1 · Repair (P-1). It is normal"]


def test_a_comment_reaches_the_orders_people_and_earlier_writers(order, staff):
    sheets.comments.save(Comment(order=order, text="Which side?"), by=staff.planner)
    assert set(news()) == {"requester", "technician"}

    sheets.comments.save(Comment(order=order, text="Left"), by=staff.requester)
    assert news() == told(["planner", "technician"], ["Comment on W1 · Repair (P-1): Left"])


def test_a_machine_that_is_down_is_announced_once(pump, staff):
    request = add_order(pump, by=staff.requester, title="Seized", stopped_at=100)
    failure = type(request.failure).objects.get()
    failure.description = "Seized solid"
    failures.save(failure, by=None)

    assert news() == told(["planner", "technician"], ["P-1 · Machine P-1 is down. Seized"])


def test_past_work_is_no_news(pump, staff):
    plant.report(pump, 10, 20)
    add_order(pump, completed_at=30, assignees=[staff.technician])

    assert news() == {}


def test_a_batch_is_one_notification_that_counts_only_the_users_own_site(pump, staff):
    north = plant.add_location("NORTH")
    plant.add_user("planner", north, username="north")
    machines = [pump] * 20 + [plant.add_machine("N-1", location=north)] * 5
    batch = [
        WorkOrder(title="Leak", equipment=m, status="requested", reference=f"W{n}") for n, m in enumerate(machines)
    ]

    orders.save_all(batch, by=None)

    assert news() == {
        "planner": ["New request: W0 · Leak (P-1), and 24 more"],
        "north": ["New request: W20 · Leak (N-1), and 4 more"],
    }
