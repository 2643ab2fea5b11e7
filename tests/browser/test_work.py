from playwright.sync_api import expect

from tests.browser.pages import pick, sideways_scroll

PLANT = """
from tests import workshop
plant.add_machine("P-1")
workshop.add_template("Close the valves", "Repack the gland", code="GLAND")
for role in ("requester", "planner", "technician"):
    plant.add_user(role)
"""
JOB = """
from tests import stores, workshop
from tests.samples import store
from workorders.models import JobPart, JobStep
template = workshop.add_template("Isolate", "Drain", "Open", "Clean", "Close")
store(JobStep(template=template, operation="Measure the gap", unit="mm", lower_limit="0.3", upper_limit="0.6"))
workshop.add_trade()
stores.add_store()
for code, name in (("SEAL", "Shaft seal"), ("BOLT", "Hex bolt"), ("NUT", "Hex nut")):
    part = plant.add_part(code)
    type(part).objects.filter(pk=part.pk).update(name=name)
    stores.move("receipt", part, 10, 1)
store(JobPart(template=template, part=part, quantity=4))
technician = plant.add_user("technician")
workshop.add_order(plant.add_machine("P-1"), title="Service", template=template, assignees=[technician])
"""
RECORDED = """
from workorders.models import WorkOrder
from cmms.core.services import attachments
order = WorkOrder.objects.get()
print(order.status, order.labour_hours, order.steps.exclude(done_at=None).count(), order.steps.last().value, end=" ")
print(*sorted(f"{m.part.code}:{m.quantity:.0f}" for m in order.movements.all()), *attachments.on(order))
"""


def pile(page, title):
    return page.get_by_role("region", name=title, exact=True)


def test_a_request_goes_from_phone_to_phone_until_it_is_done(site, visit):
    site.python(PLANT)
    site.serve()
    planner = visit("/board/", "planner", phone=True)

    requester = visit("/", "requester", phone=True)
    requester.get_by_role("link", name="Ask for work").tap()
    requester.locator("[name=title]").fill("The gland drips")
    pick(requester, "equipment", "P-1")
    requester.get_by_role("button", name="Save").tap()
    expect(pile(requester, "Your requests")).to_contain_text("Requested")

    pile(planner, "Requested").get_by_role("link", name="Plan", exact=True).tap()
    pick(planner, "template", "GLAND")
    pick(planner, "assignees", "technician")
    planner.keyboard.press("Escape")
    planner.get_by_role("button", name="Plan", exact=True).tap()
    expect(pile(planner, "Planned")).to_contain_text("The gland drips")

    technician = visit("/", "technician", phone=True)
    pile(technician, "Today").get_by_role("button", name="Start").tap()
    technician.get_by_role("checkbox", name="Close the valves").tap()
    technician.get_by_label("Work done").fill("Three new rings of packing")
    technician.get_by_label("Work done").blur()
    expect(technician.get_by_text("1 / 2")).to_be_visible()
    assert sideways_scroll(technician) == 0
    technician.goto("/my-work/")
    pile(technician, "In progress").get_by_role("link", name="Complete").tap()
    expect(technician.get_by_role("dialog")).to_contain_text("These steps are not done: Repack the gland")
    technician.get_by_role("button", name="Confirm").tap()
    technician.get_by_role("link", name="Back to my work").tap()
    expect(technician.get_by_text("Nothing is waiting for you.")).to_be_visible()

    expect(pile(requester, "Your requests")).to_contain_text("Three new rings of packing")
    expect(pile(planner, "To accept")).to_contain_text("The gland drips")
    assert sideways_scroll(requester) == sideways_scroll(planner) == 0
    planner.goto("/calendar/")
    expect(planner.locator("#today")).to_contain_text("The gland drips")
    assert sideways_scroll(planner) == 0


def test_a_job_of_six_steps_takes_twelve_taps_and_a_part_three(site, visit):
    site.python(JOB)
    site.serve()
    page, taps, loads = visit("/my-work/", "technician", phone=True), [], ["/my-work/"]
    page.on("request", lambda request: request.is_navigation_request() and loads.append(request.url))

    def tap(role, name, typed=""):
        taps.append(name)
        page.get_by_role(role, name=name, exact=role == "button").tap()
        page.keyboard.type(typed)

    tap("link", "Service")
    tap("button", "Start")
    for operation in ("Isolate", "Drain", "Open", "Clean", "Close"):
        tap("checkbox", operation)
    tap("textbox", "Measured value", "0,7")
    expect(page.get_by_text("Out of limits", exact=True)).to_be_visible()
    page.get_by_role("textbox", name="Your hours").fill("90")
    questions = []
    page.once("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    page.get_by_role("button", name="Book the time").click()
    assert questions == ["90:00 hours is longer than a shift. Book it all the same?"]
    page.get_by_role("textbox", name="Your hours").blur()
    tap("textbox", "Your hours", "1:30")

    before_parts = len(taps)
    tap("button", "Use 4: Hex nut")
    tap("searchbox", "Scan or search", "seal\n")
    page.wait_for_timeout(600)  # A quicker tap would count as the second of a double tap.
    tap("searchbox", "Scan or search", "hex bo")
    tap("button", "Use 1: Hex bolt")
    assert len(taps) - before_parts == 1 + 1 + 2
    del taps[before_parts:]

    tap("button", "Complete")
    page.get_by_role("img", name="Signature").hover()
    page.mouse.down()
    page.mouse.move(100, 500)
    page.mouse.up()
    with page.expect_response("**/change/complete/"):
        tap("button", "Confirm")

    assert len(taps) <= 12
    assert len(loads) <= 2
    assert sideways_scroll(page) == 0
    assert site.python(RECORDED).strip() == "completed 1.50 6 0.7000 BOLT:1 NUT:4 SEAL:1 signature.png"
