import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from equipment.models import Cause
from reliability.refreshing import refresh_stale
from tests.plant import add_location, add_machine, add_part, add_user, advise, assess, fail_after, fit, report

pytestmark = pytest.mark.django_db


def figures(page):
    return {figure.label: figure.value.replace("\N{NO-BREAK SPACE}", " ") for figure in page.context["figures"]}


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


def test_the_dashboard_pools_the_machines_that_a_user_sees(pages_as, admin):
    north, south = add_location("N"), add_location("S")
    report(add_machine("N-1", until=1000, location=north), 100, 110)
    report(add_machine("S-1", until=3000, location=south), 100, 190)
    refresh_stale()

    whole = figures(pages_as(admin).get("/"))
    limited = pages_as(add_user("manager", north)).get("/")

    assert (whole["MTBF"], whole["MTTR"], whole["Availability"]) == ("1,950 h", "50 h", "97.5 %")
    assert (figures(limited)["MTBF"], figures(limited)["MTTR"]) == ("990 h", "10 h")
    assert "S-1" not in limited.text


def test_a_pooled_assessment_lists_only_the_lives_that_a_user_sees(pages_as):
    north = add_location("N")
    mine, _other = add_machine("N-1", location=north), add_machine("S-1", location=add_location("S"))

    page = pages_as(add_user("viewer", north)).get(assess(mine.equipment_type).get_absolute_url())

    assert "N-1" in page.text
    assert "S-1" not in page.text


def test_the_pareto_ranks_causes_by_their_failures(pages, pump):
    rare, common = Cause.objects.all()[:2]
    for hour, cause in enumerate([rare, common, common, common, None]):
        report(pump, 100 * hour, cause=cause)

    causes = pages.get("/").context["causes"]

    assert [(bar.label, bar.cumulative_share) for bar in causes["bars"]] == [(common.name, 0.75), (rare.name, 1)]
    assert causes["without_cause"] == 1


def test_the_dashboard_takes_no_more_queries_on_a_larger_plant(pages):
    counts = []
    for numbers in (range(1), range(1, 6)):
        for number in numbers:
            machine = add_machine(f"P-{number}")
            report(machine, 100, 110, cause=Cause.objects.all()[number])
            report(machine, 500, ongoing=True)
        refresh_stale()
        with CaptureQueriesContext(connection) as queries:
            pages.get("/")
        counts.append(len(queries))

    assert counts[0] == counts[1]


def test_an_empty_installation_says_what_to_do_first(pages):
    assert "Add an equipment type" in pages.get("/").text
