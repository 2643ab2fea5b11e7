from playwright.sync_api import expect

from tests.plant import PASSWORD
from tests.system.client import fetch


def test_the_printed_link_creates_the_first_administrator_once(site, visit):
    link = site.serve().wait_for(r"once, at (\S+)\n")[1]
    page = visit(link)

    page.locator("[name=username]").fill("ana")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    page.get_by_role("button", name="Create and sign in").click()

    expect(page.get_by_text("You are the administrator of this plant.")).to_be_visible()
    assert fetch(link)[0] == 404
