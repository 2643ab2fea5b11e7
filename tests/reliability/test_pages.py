import pytest

from tests.plant import add_location, add_machine, add_part, add_user, advise, assess, fail_after, fit, report

pytestmark = pytest.mark.django_db


def test_an_assessment_opens_with_what_the_data_says(pages, pump):
    fail_after(pump, [1200, 1400, 1100, 1300, 1500, 1250, 1350])

    page = pages.get(assess(pump).get_absolute_url())

    assert "Wears out" in page.text
    assert "Weibull probability plot" in page.text


def test_an_assessment_without_a_fit_gives_the_reason(pages, pump):
    assert "No failure has been recorded." in pages.get(assess(pump).get_absolute_url()).text


def test_a_stock_level_shows_its_curve_and_its_basis(pages, pump):
    bearing = add_part(unit_cost=100, lead_time_days=60, shortage_cost=9000)
    fit(bearing, pump, 0, 3000)
    fit(bearing, pump, 3000)

    page = pages.get(advise(bearing).get_absolute_url())

    assert f"Keep {advise(bearing).level} in stock" in page.text
    assert "Expected cost of each stock level" in page.text
    assert "Demand is Poisson" in page.text


def test_an_open_page_is_sent_again_only_when_its_figures_change(pages, pump):
    url = assess(pump).get_absolute_url()
    asking = {"X-Page-Stamp": pages.get(url).context["page_stamp"]}
    assert pages.get(url, headers=asking).status_code == 204

    report(pump, 100)

    assert "Updating" in pages.get(url, headers=asking).text


def test_a_pooled_assessment_lists_only_the_lives_that_a_user_sees(pages_as):
    north = add_location("N")
    mine, _other = add_machine("N-1", location=north), add_machine("S-1", location=add_location("S"))

    page = pages_as(add_user("viewer", north)).get(assess(mine.equipment_type).get_absolute_url())

    assert "N-1" in page.text
    assert "S-1" not in page.text
