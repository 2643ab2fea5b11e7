from playwright.sync_api import expect

PLANT = """
machine = plant.add_machine("P-1")
for hour, text in enumerate(["replace LH idler", "LH idler broken", "LH idler noisy", "RH idler broken"]):
    plant.report(machine, 100 * hour + 1, description=text, cost=100)
plant.add_user("planner")
"""


def test_a_planner_codes_by_keys_and_the_report_form_then_suggests(site, visit):
    site.python(PLANT)
    site.serve()
    page = visit("/equipment-types/1/coding/", "planner")
    progress = page.locator("#coding-progress")

    page.get_by_role("button", name="Add the ticked").click()
    expect(page.get_by_role("button", name="Idler, left")).to_be_visible()
    for key in ("ArrowDown", "Space", "p"):
        page.keyboard.press(key)
    expect(page.locator(".coding-line select").last).to_have_value("repaired")
    page.keyboard.press("Enter")
    expect(progress).to_contain_text("By people: 2")
    page.reload()
    page.wait_for_load_state("networkidle")
    page.keyboard.press("u")
    expect(progress).to_contain_text("By people: 0")

    page.goto("/report/?equipment=P-1")
    page.get_by_label("What happened").fill("The idler squeals")
    page.get_by_role("button", name="Idler").click()
    expect(page.locator("[name=component]")).to_have_value("Idler")
