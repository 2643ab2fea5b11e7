import pytest
from playwright.sync_api import expect

from tests.browser.pages import chart, figure, pick, sideways_scroll

PLANT = """
pump = plant.add_machine("P-1")
plant.add_machine("P-2")
for hour in (5000, 12_000, 21_000, 27_000, 37_000):
    plant.report(pump, hour, hour + 10, description="The shaft seal leaks")
plant.add_user("planner")
plant.add_user("technician")
"""
WEARING_SEALS = """
seal, now = plant.add_component("SEAL"), plant.hours_now()
for number in range(14):
    start = now - 14_000 - 100 * number
    pump = plant.add_machine(f"P-{number}", commissioned=start, downtime_cost=200)
    for hour in (3500 + 150 * number, 9000 - 40 * number):
        plant.report(pump, start + hour, start + hour + 20, component=seal, cost=300, repair_hours=2)
plant.add_user("planner")
"""

A_POINT = """
from equipment.models import MeasurementPoint
from tests import plant
from tests.samples import store

store(MeasurementPoint(code="V", name="Bearing", equipment=plant.add_machine(), alarm_high=4.5, limit_high=7))
plant.add_user("technician")
"""


@pytest.fixture
def assessment_path(site):
    site.python(PLANT)
    site.serve()
    return f"/assessments/{site.api.fresh('assessments', scope='equipment', equipment='P-1')['id']}/"


def plotted_failures(page):
    return chart(page, "Weibull probability plot").locator(".scatterlayer .point")


def test_a_failure_reported_from_a_phone_changes_an_open_assessment(assessment_path, visit):
    desk = visit(assessment_path, "planner")
    expect(figure(desk, "Failures")).to_have_text("5")
    expect(plotted_failures(desk)).to_have_count(5)
    mtbf = figure(desk, "MTBF").inner_text()
    desk.evaluate("window.neverReloaded = true")

    phone = visit("/report/", "technician", phone=True)
    pick(phone, "equipment", "P-1")
    phone.locator("[name=description]").fill("The bearing has seized")
    assert sideways_scroll(phone) == 0
    phone.get_by_role("button", name="Report the failure").tap()

    expect(phone.get_by_text("The failure is recorded.")).to_be_visible()
    expect(figure(desk, "Failures")).to_have_text("6")
    expect(figure(desk, "MTBF")).not_to_have_text(mtbf)
    expect(plotted_failures(desk)).to_have_count(6)
    assert desk.evaluate("window.neverReloaded")
    assert sideways_scroll(phone) == sideways_scroll(desk) == 0


def test_the_main_pages_fit_a_phone(assessment_path, visit):
    phone = visit(assessment_path, "planner", phone=True)
    expect(plotted_failures(phone)).to_have_count(5)
    overflow = {assessment_path: sideways_scroll(phone)}

    for path in ("/", "/equipment/", "/equipment/1/", "/failures/", "/failures/add/", "/assessments/", "/analyses/"):
        assert phone.goto(path).ok
        overflow[path] = sideways_scroll(phone)

    assert overflow == dict.fromkeys(overflow, 0)


def test_a_planner_previews_advice_on_a_phone_and_then_applies_it(site, visit):
    site.python(WEARING_SEALS)
    site.serve()
    site.api.fresh("advice", proposal="replace")
    phone = visit("/inbox/", "planner", phone=True)

    phone.get_by_role("link", name="Apply").tap()
    expect(phone.get_by_text("They are spread over the working days")).to_be_visible()
    expect(phone.get_by_text("it is estimated from the repairs")).to_be_visible()
    assert sideways_scroll(phone) == 0
    phone.get_by_role("button", name="Confirm and apply").tap()

    expect(phone.get_by_text("The advice is applied.")).to_be_visible()
    assert "/inbox/" in phone.url


def test_a_round_queries_a_slipped_mark_before_it_stores_the_reading(site, visit):
    site.python(A_POINT)
    site.serve()
    phone = visit("/round/", "technician", phone=True)
    box, save = phone.get_by_role("textbox", name="Bearing"), phone.get_by_role("button", name="Save", exact=True)
    expect(save).to_be_visible()

    box.fill("52")
    save.tap()
    expect(phone.get_by_text("This is far from the limits")).to_be_visible()
    box.fill("5,2")
    save.tap()
    expect(phone.get_by_text("The round is finished.")).to_be_visible()

    expect(phone.locator("output")).to_have_text("5,2 · Alarm")
