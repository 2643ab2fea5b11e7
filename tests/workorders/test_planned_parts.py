"""The parts that orders take from their job template."""

import pytest

from tests.plant import add_machine, add_part, add_user
from tests.samples import store
from tests.workorders.planning import add_plan, day, edit, open_order
from tests.workshop import add_order, add_template
from workorders.models import JobPart, MaterialLine
from workorders.services import sheets

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def template():
    return store(JobPart(template=add_template("Drain"), part=add_part(), quantity=2)).template


@pytest.fixture
def plan(template):
    return add_plan(add_machine(), 2, template=template, notice_days=7, every=1, unit="month")


def test_an_untouched_order_moves_with_its_parts_and_is_withdrawn_with_them(plan):
    order = open_order(plan)

    edit(plan, starts_on=day(4))
    assert list(MaterialLine.objects.values_list("order", "quantity", "needed_on")) == [(order.pk, 2, day(4))]

    edit(plan, is_active=False)
    assert (open_order(plan), MaterialLine.objects.count()) == (None, 0)


@pytest.mark.parametrize("touch", [sheets.approve, sheets.materials.delete])
def test_deciding_on_a_planned_part_takes_the_order_in_hand(plan, touch):
    touch(MaterialLine.objects.get(), by=add_user("storekeeper"))

    edit(plan, is_active=False)

    assert open_order(plan)


def test_a_part_that_the_order_asks_for_already_is_left_alone_and_past_work_gets_none(template):
    order = add_order(add_machine())
    store(MaterialLine(order=order, part=template.parts.get().part, quantity=5))

    edit(order, template=template)
    add_order(order.equipment, kind="systematic", template=template, completed_at=10)

    assert MaterialLine.objects.get().quantity == 5
