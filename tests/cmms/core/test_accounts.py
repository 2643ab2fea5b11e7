import pytest

from cmms.core.models import User
from cmms.core.services.users import first_administrator_key
from tests import plant

FIRST = {"username": "ana", "new_password": plant.PASSWORD, "repeated_password": plant.PASSWORD}


def sign_in(client, username, password=plant.PASSWORD):
    return client.post("/sign-in/", {"username": username, "password": password}).status_code


def test_the_set_up_link_makes_one_administrator(db, client):
    link = f"/set-up/{first_administrator_key()}/"

    assert client.post(link, FIRST).status_code == 302
    assert client.get("/users/").status_code == 200
    assert client.post(link, FIRST | {"username": "second"}).status_code == 404
    assert list(User.objects.values_list("username", "role")) == [("ana", "admin")]
    assert first_administrator_key() is None


def test_set_up_needs_the_link_and_sign_in_does_not_show_it(db, client):
    assert client.post("/set-up/wrong/", FIRST).status_code == 404
    assert first_administrator_key() not in client.get("/sign-in/").text


@pytest.mark.parametrize(
    ("typed", "field"),
    [({"repeated_password": "other"}, "repeated_password"), ({"new_password": "12345678"}, "new_password")],
)
def test_set_up_refuses_a_mistyped_or_weak_password(db, client, typed, field):
    assert field in client.post(f"/set-up/{first_administrator_key()}/", FIRST | typed).context["form"].errors
    assert not User.objects.exists()


def test_a_user_name_matches_whatever_its_case(admin, client):
    assert sign_in(client, " ADMIN ") == 302


def test_a_damaged_user_name_is_refused(admin, client):
    assert sign_in(client, "ad\0min") == sign_in(client, "a" * 500) == 200


def test_wrong_passwords_lock_a_user_out_however_the_name_is_spelled(admin, client, settings):
    settings.AXES_FAILURE_LIMIT = 3
    for spelling in ("admin", "Admin", "ADMIN"):
        sign_in(client, spelling, "wrong")

    assert sign_in(client, "admin") == 429


def test_changing_ones_password_keeps_the_session(pages, admin):
    new = "a quite different one"

    pages.post("/password/", {"old_password": plant.PASSWORD, "new_password1": new, "new_password2": new})

    admin.refresh_from_db()
    assert admin.check_password(new)
    assert pages.get("/users/").status_code == 200


def test_a_live_page_reloads_once_its_session_has_ended(db, client):
    assert client.get("/equipment/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"


@pytest.mark.parametrize("change", [{"role": "viewer"}, {"is_active": False}])
def test_the_last_administrator_stays(api, admin, change):
    url = f"/api/v1/users/{admin.pk}/"

    assert api.patch(url, change).status_code == 400
    plant.add_user("admin", username="second")
    assert api.patch(url, change).status_code == 200


def test_an_administrator_cannot_be_limited_to_locations(api):
    limited = plant.add_user("manager", plant.add_location("north"))

    assert list(api.patch(f"/api/v1/users/{limited.pk}/", {"role": "admin"}).json()) == ["locations"]


def test_the_api_sets_only_a_sound_password_and_never_shows_it(api, client):
    user = {"username": "ion", "role": "viewer"}

    assert list(api.post("/api/v1/users/", user | {"password": "password"}).json()) == ["password"]
    assert "password" not in api.post("/api/v1/users/", user | {"password": plant.PASSWORD}).json()
    assert sign_in(client, "ion") == 302
