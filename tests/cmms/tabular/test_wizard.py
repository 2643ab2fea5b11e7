import csv
import io
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from filelock import FileLock

from cmms.tabular.models import Import
from cmms.tabular.wizard import services, worker
from equipment.models import Equipment, Failure
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.cmms.core.walking import as_typed
from workorders.models import WorkOrder

HISTORY = """Unit;Day;Clock;Work order type;Site;Short text
P-1;03/04/2021;08:30;ZX1;North;=Leak
P-1;05/06/2021;09:00;ZX1;North;Noise
P-1;01/09/2021;07:00;ZX1;North;Leak
P-1;06/10/2021;10:00;PM02;North;Greasing
P-2;07/08/2021;11:00;ZX1;South;Elsewhere
P-1;31/31/2021;12:00;ZX1;North;Impossible
"""
CHOICES = {
    "kind": "work-orders",
    "column-0": "equipment",
    "column-1": "date",
    "column-2": "date",
    "value-3-0": "corrective",
    "where-4": ["0"],
    "set-equipment_type": "Pump",
}


def upload(pages, content, kind="", name="history.csv"):
    pages.post("/imports/", {"file": SimpleUploadedFile(name, content.encode()), "kind": kind})
    return Import.objects.first()


def step(pages, job, name, **choices):
    url = job.get_absolute_url()
    form = pages.get(url).context.get("form")
    answer = pages.post(url, (as_typed(form) if form else {}) | choices | {"step": name})
    worker.run_waiting()
    job.refresh_from_db()
    return answer


@pytest.fixture
def checked(pages):
    job = upload(pages, HISTORY, "work-orders")
    step(pages, job, "check", **CHOICES, dates="day-first")
    return job


def test_the_kind_and_the_columns_are_guessed(pages):
    job = upload(pages, "Life,Event_type\n340,0\n357,1\n")

    form = pages.get(job.get_absolute_url()).context["form"]

    assert (job.kind_name, [column.target.value() for column in form.columns]) == ("lives", ["time", "failed"])
    assert [field.name for field in form.constants] == ["set-part", "another"]


def test_what_the_file_cannot_settle_is_asked_without_naming_an_option(pages):
    job = upload(pages, HISTORY, "work-orders")

    step(pages, job, "check", **CHOICES)

    assert (job.stage, "03/04/2021" in job.error, "--" in job.error) == ("draft", True, False)
    assert "the file does not say" in pages.get(job.get_absolute_url()).text


def test_a_preview_stores_nothing_and_accounts_for_every_row(pages, checked):
    counts = [checked.report[name] for name in ("created", "updated", "unchanged", "left_out", "rejected_count")]

    assert (counts, Equipment.objects.count()) == ([4, 0, 0, 1, 1], 0)
    assert "08:30" in pages.get(checked.get_absolute_url()).text


def test_refused_rows_download_with_their_reasons(pages, checked):
    content = pages.get(f"/imports/{checked.pk}/refused.csv").getvalue().decode("utf-8-sig")

    header, row = csv.reader(io.StringIO(content))

    assert (header[1:], row[1:]) == tuple(HISTORY.splitlines()[line].split(";") for line in (0, -1))
    assert row[0].startswith("Line 7, column “Day + Clock”, value “31/31/2021 12:00”")


def test_an_import_lands_on_its_weibull_plot_and_is_remembered(pages, checked):
    step(pages, checked, "confirm")
    refresh_stale()

    [(_panel, learned)] = pages.get(checked.get_absolute_url()).context["panels"]
    again = upload(pages, HISTORY)
    step(pages, again, "check")

    assert (WorkOrder.objects.count(), Failure.objects.count()) == (4, 3)
    assert (learned["result"].equipment_type.code, bool(learned["report"].charts)) == ("Pump", True)
    assert (again.kind_name, again.report["created"], again.report["unchanged"]) == ("work-orders", 0, 4)


def test_two_columns_for_one_field_are_refused_and_the_choices_stay(pages):
    job = upload(pages, HISTORY, "work-orders")

    answer = step(pages, job, "check", **CHOICES | {"column-4": "equipment"})

    assert "“Unit” and “Site” both fill" in answer.text
    assert answer.context["form"]["set-equipment_type"].value() == "Pump"


def test_the_header_line_and_the_encoding_can_be_corrected(pages):
    content = "\n".join(["code,name", ",".join(["Шифр", "Имя"]), ",".join(["A", "Фильтр"])]).encode("cp1251")
    pages.post("/imports/", {"file": SimpleUploadedFile("parts.csv", content), "kind": "parts"})
    job = Import.objects.get()

    step(pages, job, "", encoding="windows-1251", header_line="2")

    assert [(c.header, c.samples) for c in pages.get(job.get_absolute_url()).context["form"].columns] == [
        ("Шифр", ["A"]),
        ("Имя", ["Фильтр"]),
    ]


def test_rows_that_are_refused_only_after_the_preview_stop_the_import(pages, pump):
    job = upload(pages, "equipment,occurred_at\nP-1,2021-01-05\nP-1,2021-02-05\n", "failures")
    step(pages, job, "check", create_missing="")
    Import.objects.update(options=job.options | {"create_missing": False})
    Equipment.objects.update(key="other")

    step(pages, job, "confirm")

    assert (job.stage, "changed since the preview" in job.error, Failure.objects.count()) == ("draft", True, 0)


def test_an_import_that_a_worker_holds_is_left_to_it(admin, checked):
    services.confirm(checked, by=admin)

    with FileLock(checked.folder / "lock"):
        worker.run_waiting()
        assert not WorkOrder.objects.exists()
    worker.run_waiting()
    worker.run_waiting()

    assert WorkOrder.objects.count() == 4


def test_an_import_is_its_authors_and_the_managers(pages_as, api_as, checked):
    planner, manager = plant.add_user("planner"), plant.add_user("manager")
    urls = [checked.get_absolute_url(), f"/imports/{checked.pk}/refused.csv"]

    assert [pages_as(user).get(url).status_code for user in (planner, manager) for url in urls] == [404, 404, 200, 200]
    assert api_as(planner).post(f"/api/v1/imports/{checked.pk}/confirm/").status_code == 404
    assert pages_as(plant.add_user("viewer")).get("/imports/").status_code == 403


def test_the_api_takes_the_same_steps(api):
    file = SimpleUploadedFile("parts.csv", b"Nr,name\n007,Seal\n")
    url = f"/api/v1/imports/{api.post('/api/v1/imports/', {'file': file}, format='multipart').json()['id']}/"
    assert api.post(f"{url}confirm/").status_code == 409
    seen = []

    for name, body in (
        ("check", {"kind": "parts", "options": {"mapping": {"code": "Nr"}}}),
        ("confirm", {}),
        ("undo", {}),
    ):
        assert api.post(f"{url}{name}/", body).status_code == 202
        worker.run_waiting()
        seen.append(
            (api.get(url).json()["stage"], [part["code"] for part in api.get("/api/v1/parts/").json()["results"]])
        )

    assert seen == [("checked", []), ("done", ["007"]), ("undone", [])]


def test_old_files_are_forgotten_but_what_they_did_is_not(pages, checked):
    step(pages, checked, "confirm")
    abandoned = upload(pages, "code\nA\n")
    Import.objects.update(created_at=timezone.now() - timedelta(days=31))

    services.forget_old_files()

    assert (list(Import.objects.all()), checked.folder.exists(), abandoned.folder.exists()) == ([checked], False, False)
    step(pages, checked, "undo")
    assert checked.stage == "undone"


@pytest.mark.parametrize("content", ["", "%PDF-1.4 and so on", "\x01\x02"])
def test_what_is_no_table_is_refused_at_the_upload(pages, content):
    answer = pages.post("/imports/", {"file": SimpleUploadedFile("a.csv", content.encode())})

    assert (list(answer.context["form"].errors), Import.objects.count()) == (["file"], 0)
