import socket

import pytest

from tests.system import pump
from tests.system.client import fetch

# The lease never runs out, so only the restart can free this claim.
CLAIM_AND_DIE = """
from reliability.models import StaleMark
from reliability.refreshing import claim
claim()
StaleMark.objects.update(claimed_at=plant.at(10**6))
assert StaleMark.objects.exclude(claim=None).exists()
"""


def test_an_empty_folder_is_served_on_loopback_with_a_one_time_link(empty_site):
    link = empty_site.serve().wait_for(r"once, at (\S+)\n")[1]

    status, page = fetch(link)

    assert link.startswith("http://127.0.0.1:")
    assert status == 200
    assert "Create the first administrator" in page
    assert (empty_site.data / "secret-key").stat().st_mode & 0o777 == 0o600


def test_a_posted_failure_refreshes_the_assessment(site):
    server = site.serve()
    pump.register(site.api)
    assert pump.assessment(site.api)["failures"] == 0

    pump.report(site.api, 1000, 2500, 4500, 6000, 8200)

    assessment = pump.assessment(site.api)
    assert (assessment["failures"], assessment["mtbf"], assessment["mttr"]) == pytest.approx((5, 1990, 10))
    assert assessment["life"]["shape"] > 1
    assert server.stop() == 0
    assert "Traceback" not in server.output
    assert list(site.working_directory.iterdir()) == []


def test_a_restart_takes_up_what_a_killed_server_left_stale(site):
    server = site.serve()
    pump.register(site.api)
    pump.report(site.api, 1000)
    server.kill()
    pump.lose_a_message(site, then=CLAIM_AND_DIE)

    site.serve()

    assert pump.assessment(site.api)["failures"] == 2


def test_a_port_in_use_is_refused_with_a_message(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = site.attempt("serve", "--port", str(taken.getsockname()[1]))

    assert done.returncode == 1
    assert "Try another --port" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [("CMMS_TIME_ZONE", "Mars/Olympus"), ("DATABASE_URL", "nonsense"), ("CMMS_DATA_DIR", f"{__file__}/data")],
    ids=["time zone", "database", "data folder"],
)
def test_a_bad_setting_is_refused_by_name(empty_site, name, value):
    done = empty_site.attempt("token", "ana", "--role", "admin", **{name: value})

    assert done.returncode == 1
    assert name in done.stderr
    assert "Traceback" not in done.stderr
