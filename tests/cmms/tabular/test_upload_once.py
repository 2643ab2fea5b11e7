from django.core.files.uploadedfile import SimpleUploadedFile

from cmms.tabular.models import Import


def test_a_table_sent_twice_with_one_key_is_received_once(api):
    files = (SimpleUploadedFile("parts.csv", b"code,name\nBRG,Bearing\n") for _ in range(2))

    answers = [
        api.post("/api/v1/imports/", {"file": file}, format="multipart", headers={"Idempotency-Key": "table-1"})
        for file in files
    ]

    assert [(answer.status_code, answer.json()["id"]) for answer in answers] == [(201, Import.objects.get().pk)] * 2
