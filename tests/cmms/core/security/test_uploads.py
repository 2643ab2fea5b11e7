import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import MULTIPART_CONTENT

from cmms.core.models import Attachment
from cmms.tabular.limits import MAX_BYTES, MEGABYTE


class Unread:
    def read(self, *size):
        raise AssertionError("The body was read.")

    readline = read


def announce(client, url, size):
    """A request that declares a body, and fails the test if the site begins to read it."""
    client.handler.enforce_csrf_checks = True
    client.cookies["csrftoken"] = "a" * 32
    environ = {"CONTENT_LENGTH": str(size), "wsgi.input": Unread()}
    return client.generic("POST", url, b"-", MULTIPART_CONTENT, **environ)


def test_an_oversized_upload_is_refused_unread(api, pages, pump):
    attached = announce(api, f"/api/v1/equipment/{pump.pk}/attachments/", 27 * MEGABYTE)

    assert (attached.status_code, "25.0" in attached.json()["detail"]) == (413, True)
    assert announce(api, "/api/v1/imports/", 102 * MEGABYTE).status_code == 413
    for url in ("/imports/", f"/equipment/{pump.pk}/attach/"):
        assert announce(pages, url, 102 * MEGABYTE).status_code == 413


def test_a_strangers_upload_is_never_read(db):
    assert announce(Client(), "/sign-in/", 2 * MEGABYTE).status_code == 302
    assert announce(Client(), "/api/v1/imports/", 2 * MEGABYTE).status_code == 401


def test_the_largest_table_gets_through_to_the_import(api, pages):
    for client, url in [(api, "/api/v1/imports/"), (pages, "/imports/")]:
        with pytest.raises(AssertionError, match="The body was read"):
            announce(client, url, MAX_BYTES + 1000)


@pytest.mark.parametrize(
    ("name", "content", "served_as"),
    [
        ("page.html", b"<html><script>alert(1)</script>", "application/octet-stream"),
        ("drawing.svg", b"<svg xmlns='http://www.w3.org/2000/svg' onload='alert(1)'/>", "application/octet-stream"),
        ("both.html", b"GIF89a<script>alert(1)</script>", "image/gif"),
    ],
)
def test_an_upload_is_never_served_as_a_page(api, pages, pump, name, content, served_as):
    pages.post(f"/equipment/{pump.pk}/attach/", {"file": SimpleUploadedFile(name, content, "text/html")})
    pk = Attachment.objects.get().pk

    for answer in (pages.get(f"/files/{pk}/"), api.get(f"/api/v1/attachments/{pk}/")):
        assert answer.getvalue() == content
        assert (answer["Content-Type"], answer["X-Content-Type-Options"]) == (served_as, "nosniff")
        assert answer["Content-Security-Policy"] == "sandbox"
