import re
from itertools import count

import pytest

from cmms.core import audit
from cmms.core.errors import Conflict
from equipment import services
from equipment.models import Component, Failure
from reliability.assessments.storage import stored_lives
from reliability.coding import as_typed, proposals, steps
from reliability.coding.learning import Coder
from tests import plant
from tests.workshop import add_order, fresh
from workorders.services.orders import orders

hours = count()


@pytest.fixture
def planner(db):
    return plant.add_user("planner")


def report(machine, *texts, **fields):
    return [plant.report(machine, next(hours) % 9000 + 1, description=text, **fields) for text in texts]


def confirm(records, component, by, action=None):
    keys = [("failure" if isinstance(record, Failure) else "order", record.pk) for record in records]
    return steps.confirm(records[0].equipment.equipment_type, dict.fromkeys(keys, action), component, by=by)


def coding(record):
    record = fresh(record)
    return record.component and record.component.name, record.coded_by


def test_sides_and_numbers_become_components_of_their_own_and_can_be_pooled(pump, planner):
    texts = ["repl LH idler", "repl right idler", "repl idler no. 2", "repl idler", "repl LH and RH idler"]
    failures = report(pump, *texts)
    apart = ["Idler, left", "Idler, right", "Idler, 2", "Idler", "Idler"]

    confirm(failures, "Idler", planner)
    assert [coding(failure)[0] for failure in failures] == apart

    steps.set_positions(pump.equipment_type, Component.objects.get(code="Idler"), apart=False, by=planner)
    assert {coding(failure)[0] for failure in failures} == {"Idler"}

    steps.undo(pump.equipment_type, by=planner)
    assert [coding(failure)[0] for failure in failures] == apart


def test_components_that_people_use_without_sides_stay_whole(pump, planner):
    report(pump, "LH hose", "RH hose", "left hose burst", component=plant.add_component("HYDRAULICS"))
    failures = report(pump, "RH hose burst")

    confirm(failures, "HYDRAULICS", planner)

    assert coding(failures[0]) == ("Hydraulics", "person")


def test_only_a_replacement_renews_and_an_inspection_is_no_failure(pump, planner):
    texts = {1000: "repair seal", 2000: "inspect seal", 3000: "adjust seal", 4000: "replace seal"}
    failures = [plant.report(pump, hour, hour, description=text) for hour, text in texts.items()]
    done = {"kind": "systematic", "completed_at": 6000}
    planned = [add_order(pump, title=title, **done) for title in ("Replace seal", "Check seal")]

    confirm([*failures, *planned], "Seal", planner)

    seal = Component.objects.get()
    assert [fresh(failure).remedy for failure in failures] == ["repair", "inspection", "adjustment", "new-part"]
    assert [list(order.renews.all()) for order in planned] == [[seal], []]
    lives = stored_lives(plant.assess(pump.equipment_type, seal))[["entry", "time", "failed"]].tolist()
    assert lives == [(0, 1000, True), (1000, 3000, True), (3000, 4000, True), (0, 2000, False), (0, 4000, False)]


def test_a_planned_replacement_of_both_sides_renews_each(pump, planner):
    order = add_order(pump, title="Replace both idlers", kind="systematic", completed_at=100)

    confirm([order], "Idler", planner)

    assert sorted(component.name for component in order.renews.all()) == ["Idler, left", "Idler, right"]


def test_a_corrected_action_is_stored_but_a_recorded_remedy_stays(pump, planner):
    failures = [*report(pump, "replace seal"), *report(pump, "replace seal", remedy="refurbished-part")]

    confirm(failures, "Seal", planner, "adjusted")

    assert [fresh(failure).remedy for failure in failures] == ["adjustment", "refurbished-part"]


def test_the_model_codes_only_what_was_shown_and_learns_only_from_people(pump, planner):
    kind = pump.equipment_type
    confirm(report(pump, "replace LH track adjuster"), "Track adjuster", planner)
    confirm(report(pump, "replace water pump"), "Water pump", planner)
    order = add_order(pump, title="Replace RH track adjuster", stopped_at=50, completed_at=60)
    unticked = report(pump, "REPLACE WATER PUMP")[0]
    coder = Coder(kind.pk, planner)
    lines = {line.label: line for line in proposals.sure_lines(coder)}
    assert proposals.progress(coder).uncoded == 2
    assert (lines["Track adjuster, right"].lives_ended, coding(order)) == (1, (None, ""))

    steps.apply_sure(kind, [lines["Track adjuster, right"].key], by=planner)

    assert coding(order) == coding(order.failure) == ("Track adjuster, right", "model")
    assert coding(unticked) == (None, "")
    assert len(list(Coder(kind.pk, planner).votes())) == 2
    assert ("coded_by", "The model") in [(c.field, c.new) for c in audit.history_of(order.failure)[0].changes]
    report(pump, "Replace water pump")
    with pytest.raises(Conflict):
        steps.apply_sure(kind, [lines["Water pump"].key], by=planner)

    order = fresh(order)
    order.report = "Done"
    orders.save(order, by=planner)
    assert coding(order.failure)[1] == "model"
    order.component = Component.objects.get(code="Water pump")
    orders.save(order, by=planner)
    assert coding(order) == coding(order.failure) == ("Water pump", "person")


def test_failures_that_name_no_action_can_be_applied_as_repairs(pump, planner):
    confirm(report(pump, "engine overheating"), "Engine", planner)
    failures = report(pump, "Engine overheating", "replace engine")
    (line,) = proposals.sure_lines(Coder(pump.equipment_type.pk, planner))

    steps.apply_sure(pump.equipment_type, [line.key], unstated="repaired", by=planner)

    assert (line.lives_ended, line.effects["unstated"]) == (2, 1)
    assert [fresh(failure).remedy for failure in failures] == ["repair", "new-part"]


def test_undo_leaves_later_edits_and_removes_the_components_that_nothing_uses(pump, planner, admin):
    edited, noted, plain = report(pump, "replace LH idler", "replace RH idler", "replace RH idler")
    order = add_order(pump, title="Replace RH idler", kind="systematic", completed_at=100)
    confirm([edited, noted, plain, order], "Idler", planner)
    for failure, change in ((fresh(edited), {"remedy": "adjustment"}), (fresh(noted), {"notes": "Cracked"})):
        vars(failure).update(change)
        services.failures.save(failure, by=admin)
    with pytest.raises(Conflict):
        steps.undo(pump.equipment_type, by=admin)

    assert steps.undo(pump.equipment_type, by=planner) == (3, 1)

    assert coding(edited) == ("Idler, left", "person")
    assert coding(noted) == coding(plain) == coding(order) == (None, "")
    assert (fresh(noted).notes, fresh(noted).remedy, order.renews.count()) == ("Cracked", "", 0)
    assert [component.name for component in Component.objects.all()] == ["Idler", "Idler, left"]


def test_a_limited_planner_sees_and_changes_only_their_records(db, api_as):
    north, south = (plant.add_machine(code, location=plant.add_location(code)) for code in "NS")
    own, other = report(north, "seal leaks")[0], report(south, "secret seal")[0]
    plant.add_component("SEAL")
    api = api_as(plant.add_user("planner", north.location))
    url = f"/api/v1/equipment-types/{north.equipment_type_id}/coding/"

    assert [row["id"] for row in api.get("/api/v1/coding-suggestions/").json()["results"]] == [own.pk]
    assert "failures" in api.post(f"{url}confirm/", {"failures": [own.pk, other.pk], "component": "SEAL"}).json()
    assert coding(own) == (None, "")
    (line,) = api.get(f"{url}sure/").json()["results"]
    assert api.post(f"{url}sure/", {"keys": [line["key"]]}).json()["records"] == 1
    assert [row["coded_by"] for row in api.get("/api/v1/failures/?coded_by=model").json()["results"]] == ["model"]
    assert coding(other) == (None, "")
    assert api.post(f"{url}undo/", {}).json() == {"restored": 1, "kept": 0}


def test_every_failure_without_a_component_gets_a_row(pump, api):
    report(pump, "gland drips", component=plant.add_component("SEAL"))
    for reference, text in (("A", "Gland drips again"), ("B", "")):
        report(pump, text, reference=reference)

    first = api.get("/api/v1/coding-suggestions/?equipment_type=pump&page_size=1").json()
    rows = [*first["results"], *api.get(first["next"]).json()["results"]]

    assert [(row["failure"], row["component"], row["is_sure"]) for row in rows] == [
        ("A", "SEAL", True),
        ("B", None, False),
    ]
    assert api.get("/api/v1/coding-suggestions/?equipment_type=none").status_code == 400


def test_the_page_merges_terms_then_shows_groups_and_keeps_a_refused_list(pump, pages):
    report(pump, "replace cyl", "cyl leaks", "replace ram", "ram leaks", cost=100)
    url = f"/equipment-types/{pump.equipment_type_id}/coding/"
    assert {term.name for term, _name, _ticked in pages.get(url).context["terms"]} == {"Cyl", "Ram"}
    ticked = {"add": "", "term": ["Cyl", "Ram"], "name-Cyl": "Cylinder"}

    refused = pages.post(url, ticked | {"name-Ram": " "})
    assert (refused.context["refusal"], Component.objects.count()) == ("Give the component a name.", 0)
    assert b'value="Cylinder"' in refused.content
    shown = pages.post(url, ticked | {"name-Ram": "cylinder"})

    assert [choice.label for choice in shown.context["group"].choices] == ["Cylinder"]
    records = dict(re.findall(r'name="(records-\d+)" value="(.*?)"', shown.content.decode()))
    progress = pages.post(url, {"none": "", "line": "1", **records}).context["progress"]
    assert (progress.by_people, progress.share) == (1, 0.25)


def test_a_technician_gets_a_suggestion_and_reports_with_it(pump, pages_as, monkeypatch):
    monkeypatch.setattr(as_typed, "PATIENCE_SECONDS", 60)
    report(pump, "gland drips", component=plant.add_component("SEAL"))
    pages = pages_as(plant.add_user("technician"))

    def suggested(text):
        return pages.get("/api/v1/coding-suggestions/for-text/", {"equipment": "P-1", "text": text}).json()["component"]

    assert (suggested("the gland drips"), suggested("xyz")) == ("SEAL", None)
    pages.post("/report/", {"equipment": "P-1", "occurred_at": "2022-01-01T10:00", "component": "SEAL"})
    assert coding(Failure.objects.first()) == ("Seal", "person")
