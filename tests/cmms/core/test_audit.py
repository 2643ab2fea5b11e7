from equipment import services
from tests import plant


def history(api, url):
    return [
        (entry["by"], entry["event"], {c["field"]: (c["old"], c["new"]) for c in entry["changes"]})
        for entry in api.get(f"{url}history/").json()["results"]
    ]


def test_history_tells_who_changed_what(api, api_as, pump):
    url = f"/api/v1/equipment/{pump.pk}/"
    plant.add_type("FAN")
    api_as(plant.add_user("planner")).patch(url, {"name": "Feed pump", "equipment_type": "fan"})

    change, creation = history(api, url)

    assert change == ("planner", "changed", {"name": ("Machine P-1", "Feed pump"), "equipment_type": ("Pump", "Fan")})
    assert creation[:2] == (None, "created")


def test_history_follows_many_to_many_links(api):
    plant.add_component("SEAL")
    made = api.post("/api/v1/equipment-types/", {"code": "FAN", "name": "Fan", "components": ["SEAL"]}).json()
    url = f"/api/v1/equipment-types/{made['id']}/"
    api.patch(url, {"components": []})

    assert [(by, changes["components"]) for by, _event, changes in history(api, url)] == [
        ("admin", ("SEAL", "—")),
        ("admin", ("—", "SEAL")),
    ]


def test_a_refused_change_leaves_no_trace(api, pump):
    url = f"/api/v1/equipment/{pump.pk}/"

    assert api.patch(url, {"retired_at": "2001-01-01T00:00:00Z"}).status_code == 400
    assert len(history(api, url)) == 1


def test_managers_can_read_what_was_deleted_and_by_whom(pump, pages_as):
    planner = plant.add_user("planner")
    services.failures.delete(plant.report(pump, 10, description="Shaft broke"), by=planner)

    entry, standing = pages_as(plant.add_user("manager")).get("/failures/changes/").context["entries"][0]

    assert (entry.event, entry.by, standing) == ("deleted", planner, None)
    assert "Shaft broke" in [change.old for change in entry.changes]
    assert pages_as(planner).get("/failures/changes/").status_code == 403


def test_a_requester_reads_no_history(pump, pages_as, api_as):
    requester = plant.add_user("requester")

    assert pages_as(requester).get(f"/equipment/{pump.pk}/history/").status_code == 403
    assert api_as(requester).get(f"/api/v1/equipment/{pump.pk}/history/").status_code == 403


def test_a_new_password_is_noted_but_not_kept(api):
    user = plant.add_user("viewer")
    api.patch(f"/api/v1/users/{user.pk}/", {"password": "another long secret"})

    latest = api.get(f"/api/v1/users/{user.pk}/history/").json()["results"][0]

    assert (latest["by"], latest["reason"], latest["changes"]) == ("admin", "New password", [])
    assert not hasattr(user.history.first(), "password")
