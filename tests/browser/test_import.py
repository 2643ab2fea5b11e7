import re
from datetime import datetime, timedelta
from itertools import accumulate

import xlsxwriter
from playwright.sync_api import expect

from tests.browser.pages import chart, figure
from tests.plant import PASSWORD

# Made up: the days from one failure of a pump to its next.
GAPS = {"P-1": (0, 95, 130, 80, 150, 110), "P-2": (20, 120, 70, 140, 100, 90)}


def write_history(path):
    rows = [
        (pump, "Pump", datetime(2020, 1, 1) + timedelta(days=day), 4, "The seal leaks")  # noqa: DTZ001
        for pump, gaps in GAPS.items()
        for day in accumulate(gaps)
    ]
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy"}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([("Machine", "Equipment type", "Failure date", "Downtime", "Description"), *rows]):
            sheet.write_row(line, 0, row)
    return path


def test_a_new_installation_leads_from_a_spreadsheet_to_a_weibull_plot(site, visit, tmp_path):
    page = visit(site.serve().wait_for(r"once, at (\S+)\n")[1])
    page.locator("[name=username]").fill("ana")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    page.get_by_role("button", name="Create and sign in").click()

    page.get_by_role("link", name="Import your history").click()
    page.get_by_label("File", exact=True).set_input_files(write_history(tmp_path / "pumps.xlsx"))
    page.get_by_role("button", name="Upload").click()
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("alert")).to_contain_text("in which unit “Downtime” is")
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.get_by_label("Unit", exact=True).select_option("Hours")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("“Downtime” is in hours: 48 h in all.")).to_be_visible()
    expect(figure(page, "New")).to_have_text("12")
    expect(figure(page, "Refused")).to_have_text("0")
    assert site.api.list("failures") == []
    page.get_by_label("up to its own last record").check()
    page.get_by_role("button", name="Import now").click()

    # What went before a pump's first failure is unknown, so that one ends no life.
    expect(chart(page, "Weibull probability plot").locator(".scatterlayer .point")).to_have_count(10)
    expect(page.get_by_text(re.compile("wears out", re.IGNORECASE)).first).to_be_visible()
