from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from equipment import services
from reliability import engine, tasks
from reliability.keys import SubjectKind
from reliability.models import Assessment, StaleMark
from reliability.pipeline import batch, worker
from reliability.pipeline.stale_marks import mark_stale
from tests.plant import add_machine, add_part, add_type, assess, fail_after, fit, report

pytestmark = pytest.mark.django_db


def marked():
    return set(StaleMark.objects.values_list("subject", flat=True))


def test_a_failure_marks_its_machine_its_type_and_its_parts(pump):
    bearing, _untouched = add_part(), add_machine("F-1", "FAN")
    fit(bearing, pump, 0)
    worker.refresh_stale()

    report(pump, 100)

    assert marked() == {f"equipment:{pump.pk}", f"type:{pump.equipment_type_id}", f"part:{bearing.pk}"}


def test_the_task_runs_once_the_change_commits(pump, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        report(pump, 100)

    assert Assessment.objects.get(equipment=pump).failures == 1
    assert marked() == set()


def test_a_change_that_is_rolled_back_leaves_no_mark(pump):
    worker.refresh_stale()
    with transaction.atomic():
        report(pump, 100)
        transaction.set_rollback(True)

    assert marked() == set()


def test_edits_and_deletions_refresh_the_same_assessment(pump):
    failure = report(pump, 100, 110)
    first = assess(pump)

    failure.restored_at += timedelta(hours=5)
    services.failures.save(failure, by=None)
    assert assess(pump).mttr == 15

    services.failures.delete(failure, by=None)
    assert (assess(pump).pk, assess(pump).failures) == (first.pk, 0)


def test_a_machine_takes_its_failures_to_its_new_type(pump):
    report(pump, 100)
    pumps, fans = pump.equipment_type, add_type("FAN")
    assess(pumps)

    pump.equipment_type = fans
    services.machines.save(pump, by=None)

    assert (assess(pumps).failures, assess(fans).failures) == (0, 1)


def test_a_burst_costs_a_batch_for_its_machines_and_one_for_the_rest(pump, monkeypatch):
    # The worker looks for urgent marks by the clock, which would add a query on a slow machine.
    monkeypatch.setattr(worker, "monotonic", lambda: 0.0)
    report(pump, 100)
    with CaptureQueriesContext(connection) as for_one:
        worker.refresh_stale()
    for number in range(6):
        fail_after(add_machine(f"P-{number + 2}", until=5000), [300, 500, 400])
    batches, fit_groups = [], engine.fit_weibull_groups
    monkeypatch.setattr(engine, "fit_weibull_groups", lambda *lives: batches.append(lives) or fit_groups(*lives))

    with CaptureQueriesContext(connection) as for_many:
        worker.refresh_stale()

    assert (len(batches), len(for_many)) == (2, len(for_one))


def test_a_change_during_the_fit_keeps_the_result_stale(pump, monkeypatch):
    def assess_while_a_failure_arrives(*args):
        report(pump, 100)
        return real(*args)

    real = batch.assess
    with monkeypatch.context() as patch:
        patch.setattr(batch, "assess", assess_while_a_failure_arrives)
        worker.recompute(worker.claim())

    assert Assessment.objects.with_staleness().get(equipment=pump).stale
    assert assess(pump).failures == 1


def test_a_claim_holds_until_its_lease_runs_out(pump):
    held = worker.claim()
    assert worker.claim() == set()

    StaleMark.objects.update(claimed_at=timezone.now() - 2 * worker.LEASE)

    assert worker.claim() == held != set()


def test_a_subject_that_raises_does_not_hold_up_the_others(pump, monkeypatch):
    other, broken, real = add_machine("P-2"), SubjectKind.EQUIPMENT.of(pump.pk), batch.assess

    def assess_or_raise(populations, *others):
        if any(population.subject == broken for population in populations):
            raise ValueError("unreadable")
        return real(populations, *others)

    monkeypatch.setattr(batch, "assess", assess_or_raise)
    worker.refresh_stale()

    assert Assessment.objects.filter(equipment=other).exists()
    assert set(StaleMark.objects.values_list("subject", "error")) == {(broken, "ValueError('unreadable')")}


def test_the_nightly_run_ages_only_what_is_in_service(pump):
    running = add_machine("F-1", "FAN")
    worker.refresh_stale()
    Assessment.objects.update(computed_at=timezone.now() - timedelta(days=1))

    tasks.age()

    assert marked() == {f"equipment:{running.pk}", f"type:{running.equipment_type_id}"}


def test_a_failure_during_routine_work_refreshes_its_type_and_parts_first(pump, monkeypatch):
    bearing, fan = add_part(), add_machine("F-1", "FAN")
    fit(bearing, pump, 0)
    worker.refresh_stale()
    mark_stale([SubjectKind.EQUIPMENT.of(fan.pk)], is_routine=True)
    real, left_stale = worker.results_of, []

    def interrupted(subjects, now, give_way):
        if SubjectKind.EQUIPMENT.of(fan.pk) in subjects:
            report(pump, 100)
            give_way()
            left_stale.append(marked())
        return real(subjects, now, give_way)

    monkeypatch.setattr(worker, "results_of", interrupted)
    monkeypatch.setattr(worker, "LOOK_SECONDS", 0)
    worker.refresh_stale()

    assert left_stale == [{f"equipment:{fan.pk}"}]
