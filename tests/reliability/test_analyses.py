import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from scipy import stats

from reliability.analyses import ANALYSES

LIVES = [120, 340, 560, 610, 900, 1300]


def analyse(*arguments):
    output = StringIO()
    call_command("analyse", *map(str, arguments), stdout=output)
    return output.getvalue()


@pytest.mark.parametrize("name", ANALYSES)
def test_each_example_gives_a_sentence_and_a_picture(pages, name):
    report = pages.get(f"/analyses/{name}/?example").context["report"]

    assert report.headline.endswith(".")
    assert report.charts


@pytest.mark.parametrize("name", ANALYSES)
@pytest.mark.parametrize("body", [{}, [], {"nonsense": 1}])
def test_input_that_says_nothing_is_refused(api, name, body):
    assert api.post(f"/api/v1/analyses/{name}/", body).status_code == 400


def test_route_command_and_page_fit_what_scipy_fits(api, pages, tmp_path):
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(LIVES, right=[1000]), floc=0)
    rows = [*({"time": time} for time in LIVES), {"time": 1000, "failed": False}]
    table = "hours;failed\n" + "".join(f"{row['time']};{int(row.get('failed', True))}\n" for row in rows)
    (tmp_path / "lives.csv").write_text(table)

    answer = api.post("/api/v1/analyses/life-fit/", {"observations": rows}).json()
    printed = json.loads(analyse("life-fit", tmp_path / "lives.csv", "--map", "time=hours", "--json"))
    page = pages.post("/analyses/life-fit/", {"observations": table.replace("hours", "time")})

    assert (answer["life"]["shape"], answer["life"]["scale"]) == pytest.approx((shape, scale), rel=1e-4)
    assert printed == answer
    assert f"{shape:.3g}" in page.text


def test_lives_without_a_maximum_say_why(api):
    answer = api.post("/api/v1/analyses/life-fit/", {"observations": [{"time": 5, "failed": False}]})

    assert answer.status_code == 400
    assert "fail" in answer.json()["observations"][0]


def test_a_refused_table_names_its_line_and_keeps_what_was_typed(pages):
    page = pages.post("/analyses/life-fit/", {"observations": "time\n100\nsoon\n300"})

    assert "ine 3" in page.text
    assert "100\nsoon\n300" in page.text


def test_the_cheapest_stock_is_the_critical_fractile(tmp_path):
    (tmp_path / "in.json").write_text('{"mean_demand": 6.5, "holding_cost": 20, "shortage_cost": 700}')

    assert f"Keep {stats.poisson.ppf(700 / 720, 6.5):.0f} in stock" in analyse("stock-cost", tmp_path / "in.json")


def test_the_command_refuses_a_missing_file_with_a_message(tmp_path):
    with pytest.raises(CommandError, match="Cannot read"):
        analyse("life-fit", tmp_path / "absent.csv")
