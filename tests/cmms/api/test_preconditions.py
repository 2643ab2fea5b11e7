import pytest
from django.utils import timezone

from cmms.core import registry
from tests import plant
from tests.samples import Scene


@pytest.fixture
def url(pump):
    return f"/api/v1/equipment/{pump.pk}/"


def test_the_second_of_two_edits_of_one_version_is_refused(api, url):
    seen = api.get(url)["ETag"]

    first, second = (api.patch(url, {"name": name}, HTTP_IF_MATCH=seen) for name in ("First", "Second"))

    assert (first.status_code, second.status_code) == (200, 412)
    assert (api.get(url).json()["name"], api.get(url)["ETag"]) == ("First", first["ETag"])
    assert api.patch(url, {"name": "Third"}).status_code == 200


def test_a_tag_counts_as_proxies_alter_it(api, url):
    for form in ('W/"{}"', '"{}-gzip"', '"other", "{}"', "{}", "*"):
        sent = form.format(api.get(url)["ETag"].strip('"'))
        assert api.patch(url, {"name": form}, HTTP_IF_MATCH=sent).status_code == 200
    for sent in ("", '"other"', '"*"'):
        assert api.patch(url, {"name": "Lost"}, HTTP_IF_MATCH=sent).status_code == 412


def test_every_write_to_a_record_checks_the_tag(api, url, pump):
    seen = api.get(url)["ETag"]
    failure = plant.report(pump, 10, ongoing=True)
    writes = [(api.put, url), (api.delete, url), (api.post, f"{url}merge/")]

    for write, path in [*writes, (api.post, f"/api/v1/failures/{failure.pk}/restore/")]:
        assert write(path, {}, HTTP_IF_MATCH=seen).status_code == 412
    assert api.delete("/api/v1/equipment/999/", HTTP_IF_MATCH=seen).status_code == 404


def test_a_repeated_action_gets_its_first_answer_and_tag(api, pump):
    url = f"/api/v1/failures/{plant.report(pump, 10, ongoing=True).pk}/"
    headers = {"If-Match": api.get(url)["ETag"], "Idempotency-Key": "once"}

    first, repeat = (api.post(f"{url}restore/", {}, headers=headers) for _try in range(2))

    assert (repeat.status_code, repeat["ETag"], api.get(url)["ETag"]) == (200, first["ETag"], first["ETag"])


def test_the_tag_of_a_new_record_serves_to_delete_it(api):
    added = api.post("/api/v1/tokens/", {"name": "ERP", "user": "admin"})

    assert api.delete(f"/api/v1/tokens/{added.json()['id']}/", HTTP_IF_MATCH=added["ETag"]).status_code == 204


def test_the_tag_of_an_action_done_today_does_not_move_with_the_clock(api):
    url = f"/api/v1/countermeasures/{Scene('a').make(registry.kinds['countermeasures']).pk}/"
    registry.kinds["cause-analyses"].model.objects.update(closed_at=None)
    seen = api.patch(url, {"order": None, "done_on": timezone.localdate()})["ETag"]

    assert api.patch(url, {"text": "Train the night shift"}, HTTP_IF_MATCH=seen).status_code == 200


@pytest.mark.parametrize(
    ("route", "field", "values"), [("site", "name", ("First", "Second")), ("cause-thresholds", "repeats", (7, 8))]
)
def test_the_sites_settings_are_guarded_too(api, route, field, values):
    url = f"/api/v1/{route}/"
    seen = api.get(url)["ETag"]

    first, second = (api.patch(url, {field: value}, HTTP_IF_MATCH=seen) for value in values)

    assert (first.status_code, second.status_code) == (200, 412)
    assert (api.get(url).json()[field], api.get(url)["ETag"]) == (values[0], first["ETag"])
