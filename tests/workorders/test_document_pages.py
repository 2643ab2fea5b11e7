"""Documents that their records have outgrown, and documents filled in on their own page."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from cmms.core.services import attachments
from tests.custom_fields import define
from tests.plant import add_part, add_user
from tests.samples import store
from tests.stores import add_store
from tests.workshop import add_order, add_template, carry_out, fresh
from workorders import models
from workorders.documents import DOCUMENTS, Paper, signing
from workorders.services import flow


@pytest.fixture
def order(pump):
    return add_order(pump)


def paper(name, subject, user, **period):
    return Paper(DOCUMENTS[name], subject and fresh(subject), user, **period)


def cost(order, amount):
    order = fresh(order)
    order.other_cost = amount
    store(order)


def test_an_outgrown_sheet_says_what_changed_and_opens_a_new_revision(order, admin, pages, api):
    cost(order, 68)
    found = paper("repair-sheet", order, admin)
    signing.sign_document(found)
    assert api.get(found.url("api:document-state")).json()["is_outgrown"] is False

    cost(order, 136)

    listed = {row["kind"]: row for row in api.get(f"/api/v1/work-orders/{order.pk}/documents/").json()}
    [change] = listed["repair-sheet"]["changes"]
    assert (change["where"], change["signed"][:5], change["now"][:6]) == ("Total cost", "68.00", "136.00")
    assert (listed["repair-sheet"]["state"], listed["checks"]["is_outgrown"]) == ("signed", False)
    assert "Changed since signing" in pages.get(f"/work-orders/{order.pk}/documents/").text
    assert "Now: 136.00" in pages.get(found.url()).text
    assert "136.00" not in str(paper("repair-sheet", order, admin).sheet().to_json())
    pages.post(found.url(), {"renew": ""})
    assert models.Revision.objects.get().correction == "The records changed: Total cost"
    assert paper("repair-sheet", order, admin).state == "draft"


def require(document, before):
    store(models.RequiredDocument(document=document, before=before))


@pytest.mark.parametrize(
    ("step", "earlier"), [("start", []), ("complete", ["start"]), ("accept", ["start", "complete"])]
)
def test_pages_ask_for_a_new_revision_of_a_required_document(order, admin, pages, step, earlier):
    for taken in earlier:
        getattr(flow, taken)(fresh(order), by=admin)
    require("repair-sheet", step)
    sheet, status = paper("repair-sheet", order, admin), fresh(order).status
    address = f"/work-orders/{order.pk}/{step}/"
    assert f'must be signed first. <a href="{sheet.url()}">' in pages.get(address).text
    signing.sign_document(sheet)
    cost(order, 136)

    assert f'Open a new revision and sign it first. <a href="{sheet.url()}">' in pages.post(address).text
    assert fresh(order).status == status

    pages.post(sheet.url(), {"renew": ""})
    pages.post(sheet.url(), {"party": sheet.document.parties[0].name})
    pages.post(address)
    assert fresh(order).status != status


def test_the_job_screen_asks_for_a_new_revision_and_the_api_does_not(order, admin, pages, api):
    require("repair-sheet", "start")
    signing.sign_document(paper("repair-sheet", order, admin))
    pages.post(f"/jobs/{order.pk}/change/start/")
    assert list(order.assignees.all()) == [admin]
    assert "has changed since" not in pages.get(f"/jobs/{order.pk}/").text
    cost(order, 136)

    assert "has changed since" in pages.get(f"/jobs/{order.pk}/").text
    assert "has changed since" in pages.post(f"/jobs/{order.pk}/change/complete/", follow=True).text
    assert fresh(order).status == "in-progress"
    assert api.post(f"/api/v1/work-orders/{order.pk}/complete/").status_code == 200


def test_language_rewording_and_completion_outgrow_nothing(order, admin):
    store(models.Step(order=order, operation="Open", standard_hours="1.5"))
    with translation.override("ro"):
        signing.sign_document(paper("repair-sheet", order, admin))
    revision = models.Revision.objects.get()
    revision.sheet["blocks"][0]["pairs"][0][0] = revision.sheet["blocks"][2]["title"] = "An earlier wording"
    revision.save()

    carry_out(fresh(order))

    assert paper("repair-sheet", order, admin).changes == []


def test_a_repair_sheet_shows_what_its_steps_measured(order, admin):
    store(models.Step(order=order, operation="Measure the gap", unit="mm", value=0))

    assert "0 mm" in str(paper("repair-sheet", order, admin).draft.to_json())


def test_a_row_that_joins_a_signed_period_is_named(pump, admin):
    period = {"since": date(2020, 1, 1), "until": date(2020, 1, 31)}
    add_order(pump, title="Early", completed_at=110)
    signing.sign_document(paper("activity-record", pump, admin, **period))

    add_order(pump, title="Forgotten", completed_at=50)

    [change] = paper("activity-record", pump, admin, **period).changes
    assert (change.signed, "Forgotten" in change.now) == ("", True)


FILLED = {
    "procedure": ("procedure-steps-plan", {"actors": "planners", "instructions": "Typed"}),
    "workshop-register": ("handovers-new", {"received_at": "2020-01-02T10:00", "workplace": "Typed"}),
    "handover": ("handovers-received_at", {"received_at": "2020-01-02T10:00", "remarks": "Typed"}),
    "inspection-report": ("findings-new", {"finding": "Typed"}),
    "checks": ("checks-new", {"requirement": "Typed"}),
    "activity-record": (
        "work-orders-new",
        {"title": "Typed", "kind": "systematic", "completed_at": "2020-01-02T10:00"},
    ),
    "works-by-class": ("job-steps-new", {"operation": "Typed"}),
    "repair-sheet": ("work-orders-report", {"report": "Typed"}),
    "measurement-sheet": ("measurements-new", {"feature": "Typed", "unit": "mm", "nominal": "5"}),
    "material-request": ("material-requests-new", {"part": "Typed", "quantity": "1"}),
    "part-manufacture": ("manufacture-stages-new", {"operation": "Typed"}),
    "equipment-summary": ("equipment-notes", {"notes": "Typed"}),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_each_document_is_filled_in_on_its_page(name, pump, order, admin, pages):
    add_store()
    subjects = (pump, order, add_template(), store(models.Manufacture(order=order, part=add_part("OTHER"))))
    subject = {type(subject): subject for subject in subjects}.get(DOCUMENTS[name].subject)
    (key, typed), part = FILLED[name], add_part("Typed")
    url = paper(name, subject, admin, since=date(2020, 1, 1)).url(edit=key)
    form = pages.get(url).context["editor"].form
    sent = {field.name: field.value() for field in form if field.value() is not None} | typed

    answer = pages.post(url, sent | {"order": order.reference, "part": part.code, "save": ""})

    assert answer.status_code == 302, answer.context["editor"].form.errors
    assert "Typed" in str(paper(name, subject, admin, since=date(2020, 1, 1)).draft.to_json())


def test_a_row_is_changed_and_removed_and_a_refusal_keeps_what_was_typed(order, admin, pages):
    row, after = (store(models.Check(order=order, requirement=words)) for words in ("No leak", "Quiet"))
    url = paper("checks", order, admin).url(edit=f"checks-{row.pk}")

    refused = pages.post(url, {"requirement": "", "result": "Dry <all> day", "save": ""})
    saved = pages.post(url, {"requirement": "No leak", "result": "Dry", "save": "next"})
    overtaken = pages.post(url, {"requirement": "Mine", "seen_version": row.version, "save": ""})

    assert 'value="Dry &lt;all&gt; day"' in refused.text
    assert saved.url.endswith(f"edit=checks-{after.pk}#editor")
    assert ("replaces their change" in overtaken.text, fresh(row).result) == (True, "Dry")
    pages.post(url, {"remove": ""})
    late = pages.post(url, {"requirement": "Still mine", "save": ""})
    assert ("Still mine" in late.text, "removed this row" in late.text, order.checks.get()) == (True, True, after)


def test_only_a_draft_is_filled_in_and_only_by_those_who_may(pump, order, admin, pages_as):
    found, elsewhere = paper("repair-sheet", order, admin), store(models.Step(order=add_order(pump), operation="X"))
    url, viewer = found.url(edit="work-orders-report"), pages_as(add_user("viewer"))

    assert "edit=" not in viewer.get(found.url()).text
    assert viewer.post(url, {"report": "No", "save": ""}).status_code == 403
    pages = pages_as(admin)
    pages.post(found.url(edit=f"work-steps-{elsewhere.pk}"), {"remove": ""})
    signing.sign_document(found)
    late = pages.post(url, {"report": "Too late", "save": ""})

    assert ("Too late" in late.text, "is signed" in late.text) == (True, True)
    assert (fresh(order).report, fresh(elsewhere).operation) == ("", "X")


def test_a_finding_shows_once_with_its_photo_and_keeps_its_button_when_signed(order, admin, pages):
    found, photo = paper("inspection-report", order, admin), SimpleUploadedFile("a.png", b"\x89PNG\r\n\x1a\n")
    pages.post(found.url(edit="findings-new"), {"finding": "Cracked", "severity": "major", "photo": photo, "save": ""})
    signing.sign_document(found)

    page = pages.get(found.url()).text

    assert (page.count("Cracked"), "Request work" in page, "edit=" in page) == (1, True, False)
    assert attachments.on(order.findings.get()).count() == 1


@pytest.mark.parametrize("kind", ["work-orders", "equipment"])
def test_a_document_prints_its_subjects_custom_fields_and_signs_for_them(kind, order, admin):
    name, subject = ("repair-sheet", order) if kind == "work-orders" else ("equipment-summary", order.equipment)
    permit = define("permit", kind=kind)

    def with_permit(number):
        record = fresh(subject)
        record.set_custom({permit: number})
        return paper(name, store(record), admin)

    signing.sign_document(with_permit(None))
    unprinted = with_permit("HW-17")
    assert unprinted.changes == []
    signing.correct(unprinted, reason="With its permit")
    signing.sign_document(unprinted)

    assert ["Permit", "HW-17"] in unprinted.sheet().to_json()["blocks"][-2]["pairs"]
    assert with_permit("HW-18").changes == [("Permit", "HW-17", "HW-18")]
