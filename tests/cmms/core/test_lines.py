"""The form that edits all the lines of a record, tried on an order's steps."""

import pytest

from tests.cmms.core.walking import as_typed
from tests.plant import add_location, add_user
from tests.samples import store
from tests.workshop import add_order, add_template
from workorders.models import Step
from workorders.services.orders import orders


@pytest.fixture
def order(pump):
    return add_order(pump, template=add_template("Isolate", "Open"))


def opened(pages, order):
    lines = pages.get(f"/work-steps/of/{order.pk}/").context["form"].lines
    typed = {line.add_prefix(name): value for line in lines for name, value in as_typed(line).items()}
    return typed | {"line": [line.prefix for line in lines]}


def save(pages, order, typed):
    return pages.post(f"/work-steps/of/{order.pk}/", typed)


def operations(order):
    return list(order.steps.values_list("operation", flat=True))


def test_lines_are_added_changed_and_removed_together(pages, order):
    first, second = order.steps.all()
    edits = {f"{first.pk}-operation": "Lock out", f"{second.pk}-remove": "on", "new0-operation": "Test"}

    save(pages, order, opened(pages, order) | edits)

    assert operations(order) == ["Lock out", "Test"]


def test_one_bad_line_stores_none_and_keeps_what_was_typed(pages, order):
    edits = {f"{order.steps.first().pk}-operation": "Lock out", "new0-operation": "Test", "new0-actual_hours": "-1"}

    page = save(pages, order, opened(pages, order) | edits)

    assert operations(order) == ["Isolate", "Open"]
    assert 'value="Lock out"' in page.text


def test_a_line_that_another_added_meanwhile_stays(pages, order):
    typed = opened(pages, order)
    store(Step(order=order, operation="Theirs"))

    save(pages, order, typed | {"new0-operation": "Mine"})

    assert operations(order) == ["Isolate", "Open", "Theirs", "Mine"]


def test_a_line_that_another_changed_meanwhile_is_not_overwritten(pages, order):
    typed, first = opened(pages, order), order.steps.first()
    first.operation = "Theirs"
    store(first)

    page = save(pages, order, typed)

    assert "Someone else changed" in page.text
    assert operations(order)[0] == "Theirs"


def test_lines_go_with_their_record_and_the_log_says_who_did_it(admin, order):
    orders.delete(order, by=admin)

    assert list(Step.history.filter(history_type="-").values_list("history_user", flat=True)) == [admin.pk] * 2


def test_the_lines_of_a_record_elsewhere_do_not_exist(pages_as, order):
    assert pages_as(add_user("planner", add_location("N"))).get(f"/work-steps/of/{order.pk}/").status_code == 404


def test_a_form_returns_only_to_a_page_of_ours(pages, order):
    answer = pages.post(f"/work-steps/of/{order.pk}/?next=//example.com/", opened(pages, order))

    assert answer.url == order.get_absolute_url()
