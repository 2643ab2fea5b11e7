"""The embedded server is killed in the middle of an import."""

import os
import select
import sqlite3
from contextlib import closing, contextmanager

import pytest

from tests.system.faults.witness import Witness
from tests.system.processes import PATIENCE_SECONDS

HOURS = range(5000, 9000, 20)
# More than a pipe holds.
REFUSED = ["x" * 100_000] * 12
RECOMPUTE_FROM_SCRATCH = """
from equipment.models import Equipment, EquipmentType
from reliability.models import Assessment, Subject
from reliability.refreshing import refresh_stale
from reliability.tasks import mark_stale
Assessment.objects.all().delete()
mark_stale(Subject.EQUIPMENT.of(machine.pk) for machine in Equipment.objects.all())
mark_stale(Subject.TYPE.of(kind.pk) for kind in EquipmentType.objects.all())
refresh_stale()
"""


@contextmanager
def pipe_in_place_of(path):
    """Replace a file with a named pipe that nobody reads, so that its writer stalls."""
    path.unlink()
    os.mkfifo(path)
    with path.open("r+b", buffering=0) as pipe:
        yield pipe
    path.unlink()


def test_an_import_is_taken_up_by_itself_after_the_server_is_killed(site):
    server, witness = site.serve(), Witness(site, lambda: site.python(RECOMPUTE_FROM_SCRATCH))
    machine, other = witness.add_machine(), witness.add_machine()
    job = witness.check_import(machine, HOURS, REFUSED)
    witness.report(other, 6000)
    (refused_rows,) = site.data.glob("attachments/imports/*/refused.csv")

    # The list of refused rows is the last thing written before the commit.
    with pipe_in_place_of(refused_rows) as pipe, closing(sqlite3.connect(site.data / "cmms.sqlite3", 0)) as database:
        witness.confirm_import(job, machine, HOURS)
        assert select.select([pipe], [], [], PATIENCE_SECONDS)[0]
        with pytest.raises(sqlite3.OperationalError, match="locked"):
            database.execute("BEGIN IMMEDIATE")
        server.kill()
        assert database.execute("SELECT count(*) FROM equipment_failure").fetchone() == (7,)

    site.serve()

    done = witness.wait_for_import(job)
    assert (done["stage"], done["report"]["created"], done["report"]["rejected_count"]) == ("done", 200, 12)
    assert refused_rows.read_text().count(REFUSED[0]) == len(REFUSED)
    witness.assert_whole()
