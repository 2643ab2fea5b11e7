from datetime import timedelta
from decimal import Decimal
from io import BytesIO
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from PIL import Image
from pillow_heif import register_heif_opener

from cmms.core.errors import RuleBroken
from cmms.core.services import attachments
from tests import plant, stores
from tests.samples import store
from tests.workshop import add_order, add_template, add_trade, fresh
from workorders.models import JobStep, Step
from workorders.services import flow, steps


@pytest.fixture
def job(db):
    """A breakdown in the south, given to a technician of the north."""
    technician = plant.add_user("technician", plant.add_location("NORTH"))
    machine = plant.add_machine(location=plant.add_location("SOUTH"))
    template = add_template("Isolate")
    store(JobStep(template=template, operation="Measure", unit="mm", upper_limit=2))
    return add_order(machine, template=template, assignees=[technician], stopped_at=10)


@pytest.fixture
def phone(job, pages_as):
    return pages_as(job.assignees.get())


@pytest.fixture
def send(job, phone):
    def post(name, at=None, **fields):
        headers = {"Idempotency-Key": uuid4().hex, "X-Made-At": (at or timezone.now()).isoformat()}
        return phone.post(f"/jobs/{job.pk}/change/{name}/", fields, headers=headers).json().get("refusal")

    return post


def attach(record, name):
    return attachments.attach(record, [SimpleUploadedFile(name, b"text")], by=None)[0]


def test_each_change_is_recorded_at_the_time_at_which_it_was_made(job, send):
    then, step, seal = timezone.now() - timedelta(days=2), job.steps.last(), plant.add_component("SEAL")
    stores.add_store()
    stores.move("receipt", plant.add_part(), 5, 1, moved_at=plant.at(1))
    later = then + timedelta(hours=2)

    assert send("start", then) is None
    assert send("step", then, step=step.pk, done="on", value="2,5") is None
    assert send("hours", then, hours="1:30", trade=add_trade().pk) is None
    assert send("part", then, code="brg", quantity="2") is None
    assert send("finding", then, component=seal.pk, remedy="new-part", report="Worn") is None
    assert send("complete", later, file=SimpleUploadedFile("signature.png", b"ink")) is None

    job, step = fresh(job), fresh(step)
    assert (job.started_at, job.completed_at, job.failure.restored_at) == (then, later, later)
    assert (step.done_at, step.value, step.is_out_of_limits) == (then, Decimal("2.5"), True)
    assert (job.labour_hours, job.labour.get().worked_on) == (Decimal("1.5"), timezone.localdate(then))
    assert (job.movements.get().moved_at, attachments.on(job).get().created_at) == (then, later)
    assert (job.failure.component, job.failure.remedy, job.report) == (seal, "new-part", "Worn")


def test_an_assignee_elsewhere_sees_the_job_and_its_manuals_but_no_more(job, phone):
    other = add_order(job.equipment, title="Secret", kind="improvement")
    manual, secret = attach(job.equipment.equipment_type, "manual.pdf"), attach(other, "secret.pdf")

    assert f'href="/jobs/{job.pk}/" data-offline' in phone.get("/my-work/").text
    assert "manual.pdf" in phone.get(f"/jobs/{job.pk}/").text
    assert phone.get(f"/jobs/{job.pk}/file/?id={manual.pk}").getvalue() == b"text"
    for url in (f"/jobs/{other.pk}/", f"/jobs/{job.pk}/file/?id={secret.pk}", job.equipment.get_absolute_url()):
        assert phone.get(url).status_code == 404


@pytest.mark.parametrize("role", ["requester", "viewer", "storekeeper"])
def test_an_assignee_of_any_role_opens_the_job_and_gains_no_right_to_record(pump, pages_as, role):
    user = plant.add_user(role, plant.add_location("NORTH"))
    order = add_order(pump, assignees=[user], template=add_template("Isolate"))
    client = pages_as(user)

    assert "Isolate" in client.get(f"/jobs/{order.pk}/").text
    client.post(f"/jobs/{order.pk}/change/step/", {"step": order.steps.get().pk, "done": "on"})
    assert order.steps.get().done_at is None


def test_a_part_comes_from_several_stores_and_after_their_last_movements(job, send):
    part = plant.add_part()
    for code, quantity in (("A", 1), ("B", 3)):
        stores.add_store(code)
        stores.move("receipt", part, quantity, 1, store=code)

    assert "only 3" in send("part", code="BRG", quantity=5)
    label = f"https://plant.example{part.stocks.get(store__code='B').get_absolute_url()}"
    assert send("part", code=label, quantity=1) is None
    assert send("part", timezone.now() - timedelta(hours=1), code="BRG", quantity=3) is None
    assert list(job.movements.order_by("pk").values_list("store__code", "quantity")) == [("B", 1), ("B", 2), ("A", 1)]


def test_the_screen_knows_a_bins_part_and_whether_it_is_counted_in_pieces(job, phone):
    stores.add_store()
    bearing, oil = plant.add_part("BRG", unit="Pcs."), plant.add_part("OIL", unit="l")
    for part in (bearing, oil):
        stores.move("receipt", part, 2, 1)
    label = f"https://plant.example{oil.stocks.get().get_absolute_url()}"

    data = phone.get(f"/jobs/{job.pk}/").context["data"]
    assert {part["code"]: part["isWhole"] for part in data["parts"]} == {"BRG": True, "OIL": False}
    assert data["bins"] == {bearing.stocks.get().pk: "BRG", oil.stocks.get().pk: "OIL"}
    assert [part["code"] for part in phone.get(f"/jobs/{job.pk}/parts/", {"q": label}).json()["parts"]] == ["OIL"]


def test_a_search_says_which_parts_no_store_holds(job, phone):
    stores.add_store()
    stores.move("receipt", plant.add_part("SEAL-A"), 2, 1)
    plant.add_part("SEAL-B")

    found = phone.get(f"/jobs/{job.pk}/parts/", {"q": "seal"}).json()["parts"]

    assert {part["code"]: part["isOut"] for part in found} == {"SEAL-A": False, "SEAL-B": True}


def test_completing_a_breakdown_says_that_it_ends_the_downtime(job, phone, send):
    assert "recorded as running again" in phone.get(f"/jobs/{job.pk}/").text
    assert send("start") is send("complete") is None
    assert "recorded as running again" not in phone.get(f"/jobs/{job.pk}/").text


def test_an_iphone_photo_is_sent_as_a_picture_that_any_browser_shows(job, phone, send):
    register_heif_opener()
    Image.new("RGB", (64, 64)).save(photo := BytesIO(), "HEIF")
    assert send("photo", file=SimpleUploadedFile("leak.heic", photo.getvalue())) is None

    [shown] = phone.get(f"/jobs/{job.pk}/state/").json()["files"]
    assert phone.get(shown["url"])["Content-Type"] == "image/jpeg"


def test_a_refusal_names_its_cause(job, send):
    trade = add_trade()

    for hours in ("1:75", "soon", "NaN"):
        assert "1:30" in send("hours", hours=hours, trade=trade.pk)
    assert "No part has the code" in send("part", code="NONE", quantity=1)
    assert "removed" in send("step", step=999_999, done="on")
    flow.cancel(job, reason="Scrapped", by=None)
    assert "cancelled" in send("step", step=job.steps.first().pk, done="on")


def test_what_a_workmate_did_first_is_not_refused(job, send):
    flow.start(job, by=None)
    steps.tick(step := job.steps.first(), by=None)

    assert send("start") is send("step", step=step.pk, done="on") is None
    assert send("complete", timezone.now() - timedelta(hours=1)) is send("complete") is None
    assert fresh(job).completed_at == job.started_at


def test_limits_must_be_in_order(job):
    with pytest.raises(RuleBroken, match="upper limit"):
        steps.steps.save(Step(order=job, operation="Measure", lower_limit=2, upper_limit=1), by=None)


def test_the_screen_holds_a_fixed_number_of_queries(job, phone):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            phone.get(f"/jobs/{job.pk}/")
        return len(captured)

    stores.add_store()
    stores.move("receipt", plant.add_part("FIRST"), 2, 1)
    queries()
    few = queries()
    for number in range(3):
        store(Step(order=job, operation="More", trade=add_trade(f"T{number}")))
        stores.move("receipt", part := plant.add_part(f"P{number}"), 2, 1)
        stores.move("issue", part, 1, order=fresh(job))
        attach(job, "photo.txt")

    assert queries() == few


def test_an_assignee_elsewhere_is_told_of_the_job_and_led_to_its_screen(job, phone):
    other = add_order(job.equipment, title="Secret", kind="improvement")

    assert [told.path for told in job.assignees.get().notifications.all()] == [f"/jobs/{job.pk}/"]
    assert phone.get(job.get_absolute_url()).url == f"/jobs/{job.pk}/"
    assert phone.get(other.get_absolute_url()).status_code == 404
