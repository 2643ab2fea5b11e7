"""The server's side of the outbox, and what a browser needs to work offline."""

import json
from datetime import timedelta

import pytest
from django.contrib.staticfiles import finders
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import Http404
from django.urls import include, path
from django.utils import timezone

from cmms.core.access import STAFF
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Attachment, Location
from cmms.core.views.changes import OLDEST, ChangeView, bounded_time
from tests import plant

ERRORS = {
    "rule": RuleBroken("Too long."),
    "conflict": Conflict("Cancelled."),
    "gone": Http404,
    "shut": PermissionDenied,
}


class AddLocation(ChangeView):
    roles = STAFF

    def act(self, data, files, made_at):
        plant.add_location(f"L-{Location.objects.count()}")
        if "error" in data:
            raise ERRORS[data["error"]]
        return {"next": "/plant/", "made_at": made_at.isoformat(), "sizes": [len(f.read()) for f in files.values()]}


urlpatterns = [path("change/", AddLocation.as_view()), path("", include("cmms.urls"))]
pytestmark = pytest.mark.urls(__name__)


def send(pages, fields=None, **headers):
    return pages.post("/change/", fields or {}, headers={"Idempotency-Key": "k", **headers})


def photo(content):
    return SimpleUploadedFile("image.jpg", content)


def test_a_change_acts_once_at_the_time_it_was_made(pages):
    made_at = (timezone.now() - timedelta(hours=3)).isoformat()

    first = send(pages, {"photo": photo(b"one")}, x_made_at=made_at)
    repeat = send(pages, {"photo": photo(b"one")})

    assert first.json() == repeat.json() == {"next": "/plant/", "made_at": made_at, "sizes": [3]}
    assert send(pages, {"photo": photo(b"two")}).status_code == 409
    assert Location.objects.count() == 1


@pytest.mark.parametrize(("error", "status"), [("rule", 400), ("conflict", 409), ("gone", 404), ("shut", 403)])
def test_a_refusal_stores_nothing_and_leaves_its_key_free(pages, error, status):
    refused = send(pages, {"error": error})

    assert (refused.status_code, Location.objects.count()) == (status, 0)
    assert refused.json()["refusal"]
    assert send(pages).status_code == 200


def test_one_users_change_is_not_made_in_anothers_name(pages, admin):
    assert send(pages, x_made_by=str(admin.pk + 1)).status_code == 401
    assert not Location.objects.exists()


def test_a_plain_form_is_redirected_and_a_kept_copy_leaves_its_message(pages):
    assert pages.post("/change/").url == "/plant/"
    assert pages.post("/change/", {"error": "rule"}, headers={"Referer": "https://example.com/"}).url == "/"

    assert "Too long." not in pages.get("/search/", headers={"X-Keep": "1"}).text
    assert "Too long." in pages.get("/search/").text
    assert Location.objects.count() == 1


@pytest.mark.parametrize(
    ("text", "age"),
    [("0001-01-01T00:00:00+14:00", OLDEST), *((text, timedelta()) for text in ("9999-01-01T00:00Z", "2020-01-01", ""))],
)
def test_a_wrong_clock_is_bounded(text, age):
    before = timezone.now()

    assert before - age <= bounded_time(text) <= timezone.now() - age


def test_a_file_sent_twice_to_the_api_is_kept_once(api, pump, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path

    def upload(content):
        url = f"/api/v1/equipment/{pump.pk}/attachments/"
        return api.post(url, {"file": photo(content)}, format="multipart", headers={"Idempotency-Key": "k"})

    first, repeat, other = upload(b"one"), upload(b"one"), upload(b"two")

    assert [first.status_code, repeat.status_code, other.status_code] == [201, 201, 409]
    assert first.json() == repeat.json()
    with Attachment.objects.get().file.open() as stored:
        assert stored.read() == b"one"


def test_the_worker_and_the_manifest_name_files_that_exist(client, db):
    site = json.loads(client.get("/service-worker.js").text.splitlines()[0].removeprefix("self.SITE = ").rstrip(";"))
    icons = [icon["src"] for icon in client.get("/manifest.webmanifest").json()["icons"]]
    folder = f"/static/{site['release']}/"

    assert f"{folder}js/outbox.js" in site["scripts"]
    assert all(finders.find(url.removeprefix(folder)) for url in site["scripts"] + icons)
