"""A POST may hold a list of new records."""

from cmms.core import registry
from cmms.core.serializers import records
from equipment.models import Failure
from inventory.models import Movement
from tests import plant
from tests.cmms.core.walking import as_json, entries_for, route
from tests.samples import Scene

FAILURES = "/api/v1/failures/"


def failure(hour, **fields):
    return {"equipment": "P-1", "occurred_at": plant.at(hour), **fields}


def test_every_kind_stores_a_list_as_it_would_each_record(admin, api):
    for number, kind in enumerate(kind for kind in registry.kinds.values() if kind.access.add):
        sent = [entries_for(kind, Scene(f"s{number}").draft(kind), admin)[0]]

        answer = api.post(route(kind), sent)

        assert answer.status_code == (201 if kind.takes_lists else 400), (kind.name, answer.json())
        if kind.takes_lists and not kind.list_answer:
            stored = [kind.model.objects.get(pk=row["id"]) for row in answer.json()["results"]]
            assert [as_json(kind, record, admin) for record in stored] == sent, kind.name


def test_the_answer_keeps_the_order_and_the_history_names_the_author(api, admin, pump):
    answer = api.post(FAILURES, [failure(9, reference="b"), failure(1, reference="a")])

    assert [row["reference"] for row in answer.json()["results"]] == ["b", "a"]
    assert list(Failure.history.values_list("history_user", flat=True)) == [admin.pk] * 2


def test_bad_items_are_named_by_their_index_and_nothing_is_stored(api, pump):
    unreadable = api.post(FAILURES, [failure(1), failure(2, equipment="P-9"), 7, None])
    against_rules = api.post(
        FAILURES, [failure(1, reference="a"), failure(5, restored_at=plant.at(4)), failure(6, reference="A")]
    )

    def named(answer):
        return answer.status_code, {index: list(errors) for index, errors in answer.json().items()}

    assert named(unreadable) == (400, {"1": ["equipment"], "2": ["non_field_errors"], "3": ["non_field_errors"]})
    assert named(against_rules) == (400, {"1": ["restored_at"], "2": ["reference"]})
    assert not Failure.objects.exists()


def test_items_count_in_turn_against_the_present_state(api):
    plant.add_part("BRG")
    api.post("/api/v1/stores/", {"code": "A", "name": "A"})
    line = {"part": "BRG", "store": "A", "quantity": 2}
    lines = [line | {"kind": "receipt", "unit_cost": 1}, line | {"kind": "issue"}, line | {"kind": "issue"}]

    answer = api.post("/api/v1/stock-movements/", lines)

    assert (answer.status_code, list(answer.json()), Movement.objects.count()) == (409, ["2"], 0)


def test_a_list_reaches_no_further_than_its_user(api_as, pump):
    limited = api_as(plant.add_user("planner", plant.add_location("north")))

    assert list(limited.post(FAILURES, [failure(1)]).json()["0"]) == ["equipment"]
    assert api_as(plant.add_user("viewer")).post(FAILURES, [failure(1)]).status_code == 403


def test_a_repeated_list_is_stored_once(api, pump):
    first, repeat = (api.post(FAILURES, [failure(1), failure(2)], headers={"Idempotency-Key": "k"}) for _ in "12")

    assert (repeat.json(), Failure.objects.count()) == (first.json(), 2)


def test_a_list_has_a_limit(api, pump):
    assert api.post(FAILURES, [failure(1)] * (records.MOST_AT_ONCE + 1)).status_code == 400


def test_a_code_is_looked_up_once_for_the_whole_list(api, pump, django_assert_max_num_queries):
    with django_assert_max_num_queries(30):
        assert api.post(FAILURES, [failure(hour) for hour in range(100)]).status_code == 201
