from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db.models import Count, F
from django.utils import timezone

from cmms.core.models import Notification
from cmms.demo.install import install_demo
from equipment.models import Failure
from inventory.models import Refurbishment, Stock
from reliability.models import Assumptions
from tests import plant
from workorders.models import Handover, Plan, RequiredDocument, Revision, Status, WorkOrder

pytestmark = pytest.mark.django_db


def test_the_demo_has_work_in_every_status_that_agrees_with_its_history(django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        install_demo()

    assert set(WorkOrder.objects.values_list("status", flat=True)) == set(Status.values)
    repaired = Failure.objects.filter(order__status=Status.ACCEPTED)
    assert repaired.count() > 400
    assert not repaired.exclude(version=1, cost=F("order__cost")).exists()
    planned = WorkOrder.objects.filter(plan__isnull=False)
    done = planned.filter(status=Status.ACCEPTED)
    assert 0.8 < done.filter(completed_at__date__lte=F("due_on")).count() / done.count() < 0.95
    assert not planned.filter(status=Status.PLANNED, due_on__lt=timezone.localdate() - timedelta(days=45)).exists()
    assert Revision.objects.filter(is_fully_signed=False).get().document == "handover"
    assert Handover.objects.get(returned_at=None).order.manufactures.exists()
    assert sorted(Refurbishment.objects.values_list("state", flat=True)) == ["awaiting", "scrapped"]
    assert Stock.objects.get(store__code="PIT").on_hand == 2
    assert Assumptions.objects.get().part.code == "BRAKE-KIT"
    assert max(Notification.objects.values("user").annotate(n=Count("pk")).values_list("n", flat=True)) <= 20


def test_a_generated_plant_brings_past_orders_and_troubles_nobody():
    plant.add_user("planner")

    call_command("generate", equipment=45, failures=300)

    assert Failure.objects.filter(ongoing=True).exists()
    assert 30 < WorkOrder.objects.filter(failure__isnull=False).count() < 120
    assert not WorkOrder.objects.exclude(status=Status.ACCEPTED).exists()
    assert not any(model.objects.exists() for model in (Notification, Plan, RequiredDocument))
