import numpy as np
import pytest

from equipment.models import FailureMode, Supplier
from reliability.models import Study
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.sources import sources_of
from tests import paper, plant
from tests.samples import store
from tests.workshop import fresh

LIVES = [480, 720, 960, 1200, 1440, 840, 1080]


@pytest.fixture
def failures(pump):
    return plant.fail_after(pump, LIVES)


@pytest.fixture
def draw(api, pump):
    def post(name, record=pump, **more):
        source = f"assessments/{plant.assess(record).pk}"
        return api.post(f"/api/v1/analyses/{name}/from-records/", {"source": source, **more}).json()

    return post


def test_the_workbench_fits_what_the_worker_fitted(draw, pump, failures):
    assert draw("life-fit")["result"]["life"] == pytest.approx(plant.assess(pump).life)


def test_a_period_truncates_the_first_life_and_suspends_the_last(draw, failures):
    lives = draw("life-fit", selection={"since": "2020-01-31", "until": "2020-05-29"})["input"]["observations"]

    assert [tuple(life.values()) for life in lives] == [
        (720, True, 240),
        (960, True, 0),
        (1200, True, 0),
        (240, False, 0),
    ]


def test_other_failure_modes_become_suspensions(draw, failures):
    leak = store(FailureMode(code="LEAK", name="Leak"))
    for failure in failures[:3]:
        failure.mode = leak
        store(failure)

    answer = draw("trend", selection={"modes": ["leak"]})

    assert answer["input"]["systems"] == [{"failures": [480, 1200, 2160], "end": 10_000}]
    assert draw("life-fit", selection={"modes": ["leak"]})["result"]["suspensions"] == 5


def test_an_excluded_life_leaves_the_fit_but_not_the_mtbf(api, pump, failures):
    before = plant.assess(pump)

    api.post(f"/api/v1/failures/{failures[0].pk}/exclude/", {"reason": "Hit by a truck"})
    during = plant.assess(pump)
    api.post(f"/api/v1/failures/{failures[0].pk}/include/", {})

    assert (during.fitted_failures, during.mtbf) == (6, before.mtbf)
    assert plant.assess(pump).shape == before.shape != during.shape
    assert "Hit by a truck" in failures[0].history.all()[1].history_change_reason


def test_the_pinned_family_is_the_one_that_stock_advice_uses(api, pump):
    part = plant.add_part(unit_cost=40, lead_time_days=30, shortage_cost=900)
    for place, life in enumerate(LIVES):
        plant.fit(part, pump, 0, life, position=str(place))

    api.post(f"/api/v1/assessments/{plant.assess(part).pk}/pin/", {"family": "lognormal"})

    assert plant.advise(part).life == pytest.approx(
        {"family": "lognormal", "mu": np.log(LIVES).mean(), "sigma": np.log(LIVES).std()}
    )
    assert plant.assess(part).life["family"] == "weibull"


def test_suppliers_are_compared(draw, pump):
    part = plant.add_part()
    for name, factor in (("Good", 4), ("Poor", 1)):
        supplier = store(Supplier(code=name, name=name))
        for life in LIVES:
            plant.fit(part, pump, 0, factor * life, supplier=supplier)

    result = draw("life-comparison", part)["result"]

    assert (result["differ"], [group["group"] for group in result["groups"]]) == (True, ["Good", "Poor"])


def test_a_running_unit_has_its_conditional_chance(draw, pump):
    plant.fail_after(pump, LIVES)
    young = plant.add_machine("P-3", commissioned=(plant.hours_now() - 300))

    answer = draw("remaining-life", young.equipment_type)

    [unit], law = answer["result"]["units"], answer["input"]["life"]
    hazards = (np.array([300, 300 + 720]) / law["scale"]) ** law["shape"]
    assert (unit["name"], unit["chance"]) == ("P-3", pytest.approx(1 - np.exp(hazards[0] - hazards[1]), rel=1e-3))


def test_every_page_of_the_workbench_keeps_to_the_users_sites(pages_as, db):
    north, south = plant.add_location("north"), plant.add_location("southern")
    for site in (north, south):
        machine = plant.add_machine(f"{site.code}-pump", location=site)
        for hour in np.cumsum(LIVES).tolist():
            plant.report(machine, hour, hour + hour % 7 + 1, cost=50)
    pooled, pages = plant.assess(machine.equipment_type), pages_as(plant.add_user("planner", north))

    for name in sources_of(pooled):
        page = pages.get(f"/analyses/{name}/", {"from": f"assessments/{pooled.pk}"})
        assert (name, bool(page.context["form"]), "southern" in page.text) == (name, True, False)
    assert pages.get("/analyses/trend/", {"from": f"assessments/{plant.assess(machine).pk}"}).status_code == 404
    assert {"life-fit", "life-comparison", "cohorts", "maintainability"} < set(sources_of(pooled)) <= ANALYSES.keys()


def test_a_study_reruns_on_new_records_and_keeps_what_was_entered(api, pump, failures):
    entry = {"source": f"assessments/{plant.assess(pump).pk}", "input": {"family": "normal"}, "name": "Pump"}
    saved = api.post("/api/v1/analyses/life-fit/studies/", entry).json()
    plant.report(pump, 9000)

    again = api.post(f"/api/v1/studies/{saved['id']}/rerun/", {}).json()

    assert (saved["result"]["failures"], again["result"]["failures"]) == (7, 8)
    assert again["result"]["life"]["family"] == "normal"


def test_a_signed_study_is_frozen_and_prints_in_full(api, pump, failures):
    entry = {"source": f"assessments/{plant.assess(pump).pk}", "conclusion": "Înlocuiți garnitura"}
    url = f"/api/v1/studies/{api.post('/api/v1/analyses/life-fit/studies/', entry).json()['id']}/"
    study = Study.objects.get()

    api.post(f"{url}sign/", {})

    assert {
        api.post(f"{url}rerun/", {}).status_code,
        api.patch(url, {"name": "x"}).status_code,
        api.delete(url).status_code,
    } == {409}
    text = paper.text_of(api.get(f"{url}pdf/").content)
    assert [
        word for word in ("1440", "probability plot", "Anderson-Darling", "Înlocuiți", "admin") if word not in text
    ] == []
    assert fresh(study).result == study.result
