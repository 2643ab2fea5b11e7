"""On SQLite, others go on recording while an import is read and checked, and it allows for what they store."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from cmms.core import registry
from cmms.tabular.importing import importer
from cmms.tabular.importing.importer import Importer
from cmms.tabular.importing.job import ImportOptions, ImportRefused
from equipment import services
from equipment.models import Equipment, Failure
from tests import plant

pytestmark = [
    pytest.mark.one_database,
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite has one writer at a time."),
]

TABLE = "reference,equipment,occurred_at,description\nF-1,P-1,2020-02-01,Leak\n,P-1,2020-03-01,Noise\n"


@pytest.fixture
def pump():
    return plant.add_machine("P-1")


def load(table=TABLE, *, meanwhile=(), on_stored=lambda report, entries: None, **options):
    """Import failures. Each time that the rows are checked, another connection does the next thing of `meanwhile`."""
    waiting = list(meanwhile)

    def without_waiting(work):
        try:
            connection.cursor().execute("PRAGMA busy_timeout = 0")
            work()
        finally:
            connection.close()

    def interrupt(share):
        if waiting:
            with ThreadPoolExecutor(1) as other:
                other.submit(without_waiting, waiting.pop(0)).result()

    kind = registry.kinds["failures"]
    report = Importer(kind, table.encode(), ImportOptions(**options), on_progress=interrupt, on_stored=on_stored).run()
    assert not waiting
    assert not connection.cursor().execute("SELECT name FROM temp.sqlite_master").fetchall()
    return report.created, report.updated, report.unchanged


def descriptions():
    return sorted(Failure.objects.values_list("description", flat=True))


def test_a_failure_is_reported_during_an_import(pump):
    entries = []

    counts = load(
        meanwhile=[lambda: plant.report(pump, 5, description="Own")], on_stored=lambda _, e: entries.extend(e)
    )

    assert counts == (2, 0, 0)
    assert descriptions() == ["Leak", "Noise", "Own"]
    assert [Failure.objects.get(pk=pk).description for pk in entries[0].created] == ["Leak", "Noise"]


def test_a_failure_is_reported_during_a_dry_run_that_creates_machines(pump):
    options = {"dry_run": True, "create_missing": True, "constants": {"equipment_type": "FAN"}}

    counts = load(TABLE.replace("P-1", "F-9"), meanwhile=[lambda: plant.report(pump, 5, description="Own")], **options)

    assert counts == (2, 0, 0)
    assert (descriptions(), Equipment.objects.count()) == (["Own"], 1)


def test_a_machine_deleted_meanwhile_refuses_the_import(pump):
    with pytest.raises(ImportRefused) as refusal:
        load(meanwhile=[lambda: services.machines.delete(pump, by=None)])

    assert "There is no machine “P-1”" in refusal.value.report.rejected[0].message
    assert descriptions() == []


def test_a_machine_added_meanwhile_does_not_get_the_failures_of_a_missing_one(pump):
    options = {"create_missing": True, "constants": {"equipment_type": "PUMP"}}

    assert load(TABLE.replace("P-1", "P-9"), meanwhile=[lambda: plant.add_machine("P-2")], **options) == (2, 0, 0)
    assert {failure.equipment.code for failure in Failure.objects.all()} == {"P-9"}


def test_a_reference_recorded_meanwhile_is_updated(pump):
    assert load(meanwhile=[lambda: plant.report(pump, 5, reference="f-1")]) == (1, 1, 0)
    assert descriptions() == ["Leak", "Noise"]


def test_an_edit_made_meanwhile_is_kept(pump):
    failure = plant.report(pump, 5, reference="F-1")
    failure.notes = "Seen by the night shift"

    assert load(meanwhile=[lambda: services.failures.save(failure, by=None)]) == (1, 1, 0)
    assert Failure.objects.values_list("description", "notes").get(pk=failure.pk) == ("Leak", failure.notes)


def test_the_same_file_imported_twice_at_once_is_stored_once(pump):
    table = TABLE.replace("F-1", "")

    assert load(table, meanwhile=[lambda: load(table)]) == (0, 0, 2)
    assert descriptions() == ["Leak", "Noise"]


def test_an_import_that_is_overtaken_again_and_again_still_lands(pump):
    references = [f"R-{n}" for n in range(importer.MOST_PLANS)]
    table = TABLE + "".join(f"{reference},P-1,2020-04-01,Wear\n" for reference in references)

    counts = load(table, meanwhile=[lambda r=r: plant.report(pump, 5, reference=r) for r in references])

    assert counts == (2, len(references), 0)


def test_an_import_that_breaks_off_at_the_end_leaves_nothing(pump):
    def fail(report, entries):
        raise OSError

    with pytest.raises(OSError):  # noqa: PT011
        load(TABLE.replace("P-1", "P-9"), on_stored=fail, create_missing=True, constants={"equipment_type": "PUMP"})

    assert (descriptions(), Failure.history.count(), Equipment.objects.count()) == ([], 0, 1)
    assert load() == (2, 0, 0)
