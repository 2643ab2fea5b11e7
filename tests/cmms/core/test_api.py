from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from cmms.core import registry, tasks
from cmms.core.models import IdempotentRequest
from equipment.models import Cause, Failure
from tests import plant

FAILURE = {"equipment": "P-1", "occurred_at": "2020-02-01T08:00:00Z"}


def report(api, key, **fields):
    return api.post("/api/v1/failures/", FAILURE | fields, headers={"Idempotency-Key": key})


@pytest.mark.one_database
def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yml")

    schema = (tmp_path / "schema.yml").read_text()
    assert [name for name in registry.kinds if f"/api/v1/{name}/:" not in schema] == []


def test_the_reference_and_the_health_check_are_open(db, client):
    assert client.get("/api/v1/docs/").status_code == 200
    assert client.get("/healthz").json() == {"status": "ok"}


def test_following_next_gives_every_record_once(api):
    url, seen = "/api/v1/causes/?page_size=3", []
    while url:
        page = api.get(url).json()
        url, seen = page["next"], [*seen, *(row["id"] for row in page["results"])]

    assert len(seen) > 3
    assert seen == sorted(Cause.objects.values_list("pk", flat=True))


def test_updated_since_finds_what_changed(api, pump):
    plant.add_machine("P-2")
    since = timezone.now().isoformat()
    api.patch(f"/api/v1/equipment/{pump.pk}/", {"name": "Renamed"})

    assert [row["code"] for row in api.get("/api/v1/equipment/", {"updated_since": since}).json()["results"]] == ["P-1"]


def test_a_repeat_with_the_same_key_gets_the_first_answer(api, pump):
    first, repeat = report(api, "k"), report(api, "k")

    assert (repeat.status_code, repeat.json()) == (201, first.json())
    assert Failure.objects.count() == 1


def test_a_key_cannot_serve_another_request(api, pump):
    report(api, "k")

    assert report(api, "k", description="Other").status_code == 409


def test_a_refused_request_leaves_its_key_free(api, pump):
    assert report(api, "k", equipment="P-9").status_code == 400
    assert report(api, "k").status_code == 201


def test_keys_are_each_users_own(api, api_as, pump):
    assert report(api, "k").json()["id"] != report(api_as(plant.add_user("planner")), "k").json()["id"]


def test_an_overlong_key_is_refused(api, pump):
    assert list(report(api, "k" * 256).json()) == ["Idempotency-Key"]


def test_keys_are_forgotten_after_a_week(api, pump):
    report(api, "old")
    IdempotentRequest.objects.update(created_at=timezone.now() - timedelta(days=91))
    report(api, "new")

    tasks.tidy()

    assert [kept.key for kept in IdempotentRequest.objects.all()] == ["new"]
