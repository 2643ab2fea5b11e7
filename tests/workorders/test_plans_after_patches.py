"""An adjustment or a temporary fix renews nothing, so it does not restart a plan that counts from a renewal."""

import pytest

from tests.plant import add_component, add_machine, hours_now, report
from tests.workorders.planning import add_plan, day, edit, next_due, open_order
from tests.workshop import add_order, carry_out

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def plan():
    """Every 100 days, on a seal that is 40 days old."""
    seal, machine = add_component("SEAL"), add_machine(commissioned=hours_now() - 40 * 24)
    return add_plan(machine, component=seal, renews=[seal], timing="renewal", every=100, unit="day")


@pytest.mark.parametrize(("remedy", "days"), [("adjustment", 60), ("temporary-fix", 60), ("new-part", 100), ("", 100)])
def test_only_a_repair_that_renews_restarts_it(plan, remedy, days):
    now = hours_now()

    report(plan.equipment, now, now, component=plan.component, remedy=remedy)

    assert next_due(plan).on == day(days)


@pytest.mark.parametrize(
    ("kind", "stops", "names_it", "remedy", "days"),
    [
        ("palliative", True, True, None, 60),
        ("palliative", False, True, None, 60),
        ("palliative", True, False, None, 60),
        ("corrective", True, True, "adjustment", 60),
        ("corrective", True, False, "temporary-fix", 60),
        ("corrective", True, True, "new-part", 100),
    ],
)
def test_the_order_of_a_patch_does_not_restart_it_whatever_it_claims_to_renew(
    plan, kind, stops, names_it, remedy, days
):
    fields = ({"stopped_at": hours_now()} if stops else {}) | ({"component": plan.component} if names_it else {})
    order = add_order(plan.equipment, kind=kind, renews=[plan.component], renews_machine=True, **fields)

    carry_out(order, **({"remedy": remedy} if remedy else {}))

    assert next_due(plan).on == day(days)


def test_the_plans_own_order_that_ends_as_a_temporary_fix_leaves_the_renewal_owed(plan):
    edit(plan, every=30)

    carry_out(edit(open_order(plan), kind="palliative"))

    assert open_order(plan).due_on == day(0)
