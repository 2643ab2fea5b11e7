import pytest

from cmms.core.commits import after_commit
from cmms.core.services.bulk_changes import Difference, change_each
from tests.workshop import add_order


@pytest.mark.parametrize("preview", [False, True])
def test_a_bulk_change_follows_up_once_and_a_preview_never(pump, django_capture_on_commit_callbacks, preview):
    orders, calls = [add_order(pump), add_order(pump)], []

    def run(order):
        after_commit(calls.append, [order.pk])
        return [Difference("title", "Title", "Old", "New")]

    with django_capture_on_commit_callbacks(execute=True):
        change_each(orders, run, preview=preview)
        after_commit(calls.append, [])
        after_commit(calls.append, [0])
        assert not calls

    assert calls == ([[0]] if preview else [{order.pk for order in orders}, [0]])
