import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from cmms.core.models import Attachment
from tests import plant

PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)


@pytest.fixture
def failure(pump):
    return plant.report(pump, 10)


def attach(api, record, name="note.txt", content=b"words", route="failures"):
    upload = {"file": SimpleUploadedFile(name, content)}
    return api.post(f"/api/v1/{route}/{record.pk}/attachments/", upload, format="multipart")


def test_a_file_comes_back_as_it_was_sent(api, failure):
    added = attach(api, failure, "Șurub.txt").json()

    assert api.get(f"/api/v1/failures/{failure.pk}/attachments/").json()["results"] == [added]
    assert (added["name"], added["size"], added["created_by"]) == ("Șurub.txt", 5, "admin")
    assert api.get(added["url"]).getvalue() == b"words"
    assert "urub" not in Attachment.objects.get().file.name


@pytest.mark.parametrize(
    ("name", "content", "served_as", "disposition"),
    [("photo.txt", PNG, "image/png", "inline"), ("page.png", b"<html>", "application/octet-stream", "attachment")],
)
def test_only_real_pictures_open_in_the_browser(api, failure, name, content, served_as, disposition):
    answer = api.get(attach(api, failure, name, content).json()["url"])

    assert (answer["Content-Type"], answer["Content-Disposition"].split(";")[0]) == (served_as, disposition)
    assert answer.getvalue() == content


@pytest.mark.parametrize("content", [b"", b"x" * 11])
def test_an_empty_or_oversized_file_is_refused(api, failure, settings, content):
    settings.MAX_UPLOAD_BYTES = 10

    answer = attach(api, failure, content=content)

    assert (answer.status_code, list(answer.json())) == (400, ["file"])


def test_the_page_takes_several_files_or_none_of_them(pages, failure):
    def upload(*contents):
        pages.post(f"/failures/{failure.pk}/attach/", {"file": [SimpleUploadedFile("a.txt", c) for c in contents]})
        return Attachment.objects.count()

    assert upload(b"one", b"") == 0
    assert upload(b"one", b"two") == 2


def test_a_file_follows_the_rights_on_its_record(api, api_as, failure):
    on_part = attach(api, plant.add_part(), route="parts").json()

    assert attach(api_as(plant.add_user("viewer")), failure).status_code == 403
    assert api_as(plant.add_user("requester")).get(on_part["url"]).status_code == 404


def test_a_technician_removes_only_their_own_files(api, api_as, failure):
    technician = api_as(plant.add_user("technician"))
    by_technician, other = attach(technician, failure, "own.txt").json(), attach(api, failure).json()

    assert technician.delete(other["url"]).status_code == 403
    assert technician.delete(by_technician["url"]).status_code == 204
    latest = api.get(f"/api/v1/failures/{failure.pk}/history/").json()["results"][0]
    assert (latest["by"], latest["changes"][0]["old"]) == ("technician", "own.txt")


def test_files_go_with_their_record_and_stay_if_it_stays(api, pump, failure, django_capture_on_commit_callbacks):
    attach(api, pump, route="equipment")
    attach(api, failure)
    names = [attachment.file.name for attachment in Attachment.objects.all()]

    with django_capture_on_commit_callbacks(execute=True):
        assert api.delete(f"/api/v1/equipment/{pump.pk}/").status_code == 409
        assert api.delete(f"/api/v1/failures/{failure.pk}/").status_code == 204

    assert [default_storage.exists(name) for name in names] == [True, False]
