from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from rest_framework.test import APIClient

from cmms.core.models import IdempotentRequest, Token
from tests import plant


def status_with(secret):
    return APIClient().get("/api/v1/equipment/", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_secret_is_shown_once_and_never_stored(api):
    made = api.post("/api/v1/tokens/", {"name": "ERP"}, headers={"Idempotency-Key": "k"}).json()

    assert status_with(made["secret"]) == 200
    assert api.get(f"/api/v1/tokens/{made['id']}/").json()["secret"] is None
    stored = [list(rows.values()) for rows in (Token.objects, Token.history, IdempotentRequest.objects)]
    assert made["secret"] not in repr(stored)


def test_the_page_shows_a_working_secret_uncached(db, pages_as):
    answer = pages_as(plant.add_user("technician")).post("/tokens/add/", {"name": "Phone"})

    secret = answer.context["token"].secret
    assert (secret in answer.text, status_with(secret)) == (True, 200)
    assert "no-store" in answer["Cache-Control"]


def test_a_deleted_token_stops_working(api):
    made = api.post("/api/v1/tokens/", {"name": "ERP"}).json()
    api.delete(f"/api/v1/tokens/{made['id']}/")

    assert status_with(made["secret"]) == 401


def test_an_expired_token_stops_working(api_as, admin):
    assert api_as(admin, expires_at=timezone.now()).get("/api/v1/equipment/").status_code == 401


def test_an_inactive_users_token_stops_working(api, api_as):
    user = plant.add_user("planner")
    theirs = api_as(user)
    api.patch(f"/api/v1/users/{user.pk}/", {"is_active": False})

    assert theirs.get("/api/v1/equipment/").status_code == 401


def test_a_read_only_token_stores_nothing(api_as, admin):
    api = api_as(admin, read_only=True)

    assert api.get("/api/v1/causes/").status_code == 200
    assert api.post("/api/v1/tokens/", {"name": "Writer"}).status_code == 403


def test_a_token_cannot_make_one_that_outlives_it(api_as, admin):
    end = timezone.now() + timedelta(days=1)

    made = api_as(admin, expires_at=end).post("/api/v1/tokens/", {"name": "Longer"}).json()

    assert Token.objects.get(pk=made["id"]).expires_at == end


def test_only_an_administrator_makes_a_token_for_someone_else(api, api_as):
    manager = api_as(plant.add_user("manager"))

    assert list(manager.post("/api/v1/tokens/", {"name": "Theirs", "user": "admin"}).json()) == ["user"]
    assert api.post("/api/v1/tokens/", {"name": "Theirs", "user": "manager"}).json()["user"] == "manager"


def test_the_command_prints_a_token_as_its_last_word(db):
    call_command("token", "erp", "--role", "viewer", stdout=(output := StringIO()))

    assert status_with(output.getvalue().split()[-1]) == 200


@pytest.mark.parametrize("arguments", [["nobody"], ["admin", "--role", "viewer"], ["two words", "--role", "viewer"]])
def test_the_command_refuses_with_a_message(admin, arguments):
    with pytest.raises(CommandError):
        call_command("token", *arguments)
    assert not Token.objects.exists()
