from datetime import timedelta

import pytest
from django.utils import timezone

from cmms.core.models import User
from cmms.demo.install import install_demo
from equipment.models import Equipment, EquipmentType, FailureMode
from reliability.models import FmecaRow, Study
from reliability.pipeline.worker import refresh_stale
from reliability.workbench import fmeca, long_runs
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.sources import SOURCES, sources_of
from reliability.workbench.sources.base import address_of
from reliability.workbench.sources.management import next_years_hours
from reliability.workbench.sources.systems import machines_of
from tests import plant
from tests.samples import store
from tests.workorders.planning import add_plan
from tests.workshop import add_order, add_trade, fresh
from workorders.models import Finding, JobStep, JobTemplate, Labour, Plan

LONG = {"blocks": [{"name": "Mill", "life": 10, "repair": 1}], "method": "simulation", "runs": 250}


def test_every_source_opens_on_the_demo_plant(pages_as):
    install_demo()
    pages, answered = pages_as(User.objects.get(username="admin")), set()

    for model in {model for _name, model in SOURCES}:
        for record in model.objects.all()[:12] if model is not Equipment else model.objects.filter(code="TRK-03"):
            for name in set(sources_of(record)) - answered:
                page = pages.get(f"/analyses/{name}/", {"from": address_of(record)})
                assert page.status_code == 200
                answered |= {name} if page.context["report"] else set()

    # These wait for something that only the user knows.
    entered = {"quality-function", "vibration-diagnosis", "outsourcing", "policy-comparison"}
    assert {name for name, _model in SOURCES} - answered <= entered | {
        "inspection-profit",
        "inspection-cost",
        "inspection-schedule",
    }


def test_a_trade_s_hours_next_year_are_its_planned_jobs_plus_last_year_s_repairs(admin):
    machine, fitter = plant.add_machine(), add_trade()
    template = store(JobTemplate(code="OIL", name="Oil change"))
    store(JobStep(template=template, operation="Change the oil", trade=fitter, standard_hours=3))
    add_plan(machine, starts=100, every=2, unit="year", template=template)
    store(Labour(order=add_order(machine, kind="corrective"), trade=fitter, hours=5))

    drawn = next_years_hours(fitter, admin)

    assert drawn.input["trades"] == [{"trade": "Fitter", "hours": 3 + 5}]


def test_a_row_that_does_not_sum_to_one_is_named(api):
    answer = api.post("/api/v1/analyses/markov-chain/", {"matrix": [[1, 0], [0.5, 0.4]], "states": ["Good", "Worn"]})

    assert answer.json() == {"matrix": ["Row Worn sums to 0.9, not to 1."]}


def test_an_outline_reads_back_as_its_gates_and_names_a_stray_line(pages):
    url, events = "/analyses/fault-tree/", "event,probability\na,0.5\nb,0.5"

    shown = pages.post(url, {"gates": "<b>Top: and\n\tEither: or\n\t\ta\n\t\tb\n\tEither", "events": events})

    assert "0.75" in shown.context["report"].headline
    assert "<b>Top" not in shown.text
    assert "Line 3 is under no gate" in pages.post(url, {"gates": "Top: or\n  a\n    b", "events": events}).text


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("crew-size", {"machines": 10**6}),
        ("fault-tree", {"events": {str(n): 0.1 for n in range(401)}}),
        ("block-diagram", {"runs": 100_000, "horizon": 1e9}),
        ("block-diagram", {"blocks": [{"name": "A", "within": "B"}, {"name": "B", "within": "A"}]}),
        ("markov-chain", {"matrix": [[1] * 101] * 101}),
    ],
)
def test_what_is_past_a_limit_is_refused(api, name, change):
    assert (
        api.post(f"/api/v1/analyses/{name}/studies/", {"input": dict(ANALYSES[name].example) | change}).status_code
        == 400
    )


def test_a_long_simulation_goes_to_the_worker(api):
    assert "study" in str(api.post("/api/v1/analyses/block-diagram/", LONG).json())
    queued = api.post("/api/v1/analyses/block-diagram/studies/", {"input": LONG})

    long_runs.run_waiting()

    done = api.get(f"/api/v1/studies/{queued.json()['id']}/").json()
    assert (queued.status_code, queued.json()["state"], done["state"]) == (202, "queued", "done")
    assert done["result"]["availability"] == pytest.approx(10 / 11, abs=0.002)


def test_a_running_simulation_shows_progress_and_stops_when_cancelled(api, pages, monkeypatch):
    url = f"/api/v1/studies/{api.post('/api/v1/analyses/block-diagram/studies/', {'input': LONG}).json()['id']}/"
    ticks = []

    def clock():
        ticks.append(Study.objects.get().progress)
        if len(ticks) == 5:
            assert "<progress" in pages.get(Study.objects.get().get_absolute_url()).text
            api.post(f"{url}cancel/", {})
        return 10.0 * len(ticks)

    monkeypatch.setattr(long_runs, "monotonic", clock)
    long_runs.run_waiting()

    assert (Study.objects.get().state, Study.objects.get().result, len(ticks)) == ("cancelled", {}, 6)
    assert 0 < ticks[2] < ticks[4] < 1


def test_a_run_whose_worker_died_is_taken_up_again(api):
    api.post("/api/v1/analyses/block-diagram/studies/", {"input": LONG})
    Study.objects.update(state="running", computed_at=timezone.now() - timedelta(minutes=2))

    long_runs.run_waiting()

    assert Study.objects.get().state == "done"


def test_the_worksheet_takes_its_modes_from_the_records_and_flags_a_rating_that_disagrees(api, pages, pump):
    seal, leak = plant.add_component("SEAL"), store(FailureMode(code="LEAK", name="Leak"))
    plant.fail_after(pump, [1000] * 4, component=seal, mode=leak)
    refresh_stale()
    kind = EquipmentType.objects.get()

    fmeca.add_seen_modes(kind, by=None)
    row = FmecaRow.objects.get()
    assert (row.component, row.mode, row.occurrence) == (seal, leak, 8)
    api.patch(
        f"/api/v1/fmeca-rows/{row.pk}/", {"severity": 5, "occurrence": 2, "detection": 4, "action": "Look for drips"}
    )

    assert "Records: 8" in pages.get(f"/equipment-types/{kind.pk}/fmeca/").text
    assert "its records say 8" in pages.get("/analyses/fmeca/", {"from": address_of(kind)}).text
    assert [api.post(f"/api/v1/fmeca-rows/{row.pk}/plan/", {"every": 2}).status_code for _ in range(2)] == [200, 409]
    assert (Plan.objects.get().name, Plan.objects.get().code) == ("Look for drips", fresh(row).taken)


def test_transitions_are_counted_from_findings(api, pump):
    for severity in ("none", "none", "minor", "major", "none"):
        store(Finding(order=add_order(pump, kind="inspection"), finding="Seen", severity=severity))

    drawn = api.post("/api/v1/analyses/markov-chain/from-records/", {"source": address_of(pump.equipment_type)}).json()

    assert drawn["input"]["counts"] == [[1, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 0, 0]]


def test_a_machine_is_kept_until_a_further_year_costs_more_than_a_new_one(api):
    example = dict(ANALYSES["economic-life"].example) | {"discount_rate": 0}

    young, old = (
        api.post("/api/v1/analyses/economic-life/", example | {"age": age}).json()["decision"] for age in (2, 4)
    )

    assert (young["keep"], young["further_years"], old["keep"], old["keeping_cost"]) == (True, 2, False, 17_500)


def test_a_study_takes_the_machines_that_have_not_retired_yet(admin):
    leaving = plant.add_machine("LEAVING", retired_at=timezone.now() + timedelta(days=30))
    plant.add_machine("GONE", retired=100)

    assert list(machines_of(leaving.equipment_type, admin)) == [leaving]
