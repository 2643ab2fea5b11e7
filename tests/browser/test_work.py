from playwright.sync_api import expect

from tests.browser.pages import figure, pick, sideways_scroll

PLANT = """
from tests import workshop
plant.add_machine("P-1")
workshop.add_template("Close the valves", "Repack the gland", code="GLAND")
for role in ("requester", "planner", "technician"):
    plant.add_user(role)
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
    pile(technician, "In progress").get_by_role("link", name="The gland drips").tap()
    technician.get_by_role("row", name="Close the valves").get_by_role("button", name="Done").tap()
    expect(figure(technician, "Steps done")).to_have_text("1 / 2")
    assert sideways_scroll(technician) == 0
    technician.goto("/my-work/")
    pile(technician, "In progress").get_by_role("link", name="Complete").tap()
    technician.get_by_label("Work done").fill("Three new rings of packing")
    technician.get_by_role("button", name="Complete").tap()
    expect(technician.get_by_text("Nothing is waiting for you.")).to_be_visible()

    expect(pile(requester, "Your requests")).to_contain_text("Three new rings of packing")
    expect(pile(planner, "To accept")).to_contain_text("The gland drips")
    assert sideways_scroll(requester) == sideways_scroll(planner) == 0
    planner.goto("/calendar/")
    expect(planner.locator("#today")).to_contain_text("The gland drips")
    assert sideways_scroll(planner) == 0
