import os
import re
import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from cmms import frames
from cmms.core import registry
from cmms.core.models import User
from reliability import engine
from reliability.models import RecordedLife
from tests.cmms.core.walking import every_kind, route
from tests.plant import add_location, add_machine, add_part, add_user, assess, at, fail_after, report
from tests.samples import Scene, store
from tests.workshop import add_order

ROOT = Path(__file__).parents[2]


@pytest.fixture
def two_sites(admin):
    """A pump in the north and one in the south, and a planner named ana who sees only the north."""
    north, south = add_location("N"), add_location("S")
    pumps = add_machine("007", until=2000, location=north), add_machine("S-1", until=2000, location=south)
    fail_after(pumps[0], [300, 420, 510], cost=Decimal("12.50"))
    fail_after(pumps[1], [280, 390, 600, 450])
    add_user("planner", north, username="ana")
    return pumps


def counting_queries(call):
    with CaptureQueriesContext(connection) as queries:
        return call(), len(queries)


def same(cell, sent):
    if sent is None:
        return pd.isna(cell)
    if isinstance(cell, pd.Timestamp):
        return cell == pd.Timestamp(sent)
    return cell == (float(sent) if isinstance(cell, float) else sent)


@pytest.mark.one_database
@every_kind
def test_every_kind_has_the_fields_of_its_api_in_a_fixed_number_of_queries(kind, admin, api):
    empty = frames.records(kind.name, user="admin")
    record = Scene("a", owner=admin).make(kind)
    frame, queries = counting_queries(lambda: frames.records(kind.name, user="admin"))
    sent = api.get(route(kind, record)).json()
    sent.pop("secret", None)
    row = frame[frame["id"] == record.pk].iloc[0]

    assert list(frame) == list(sent)
    assert [name for name in sent if not same(row[name], sent[name])] == []
    assert frame.dtypes.equals(empty.dtypes)
    assert {"password", "secret", "digest"}.isdisjoint(frame)
    Scene("b", owner=admin).make(kind)
    assert counting_queries(lambda: frames.records(kind.name, user="admin"))[1] == queries


def test_no_filter_is_shadowed_by_the_user_argument():
    assert [name for name, kind in registry.kinds.items() if "user" in kind.filterset_class.base_filters] == []


def test_times_have_the_sites_zone_numbers_are_numbers_and_codes_are_text(two_sites):
    with timezone.override("Europe/Athens"):
        failures = frames.records("failures", user="admin")

    assert (failures["occurred_at"][0], str(failures["occurred_at"].dt.tz)) == (at(300), "Europe/Athens")
    assert (failures["cost"].sum(), failures["cost"].isna().sum()) == (37.5, 4)
    assert failures["equipment"][0] == "007"
    assert failures.dtypes[["id", "ongoing", "cost"]].astype(str).tolist() == ["Int64", "boolean", "float64"]


def test_filters_are_those_of_the_api_and_take_python_values(two_sites):
    report(add_machine("F-1", "FAN"), 5, ongoing=True)
    add_order(two_sites[0], kind="inspection")

    def count(kind, /, **filters):
        return len(frames.records(kind, user="admin", **filters))

    assert count("failures", equipment_type="pump") == 7
    assert (count("failures", ongoing=True), count("failures", ongoing=False)) == (1, 7)
    assert count("failures", location="S", since=date(2020, 2, 1)) == 2
    assert count("failures", updated_since=at(0), equipment=None) == 8
    assert (count("work-orders", kind="inspection"), count("work-orders", kind="corrective")) == (1, 0)


def test_a_user_gets_only_the_records_of_their_locations(two_sites):
    assert set(frames.records("failures", user="Ana")["equipment"]) == {"007"}
    assert frames.records("failures", user="ana", location="S").empty


def test_a_role_that_may_not_view_a_kind_and_an_inactive_user_are_refused(two_sites):
    add_user("requester")

    with pytest.raises(PermissionError, match="'planner' may not view users"):
        frames.records("users", user="ana")
    with pytest.raises(PermissionError, match="may not view assessments"):
        frames.lives(assess(two_sites[0]).pk, user="requester")
    User.objects.filter(username="ana").update(is_active=False)
    with pytest.raises(PermissionError, match="inactive"):
        frames.records("failures", user="ana")


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        ("failure", {}, "no kind 'failure'.* failures,"),
        ("failures", {"user": "nobody"}, "no user 'nobody'"),
        ("failures", {"type": "PUMP"}, "no filter 'type'.* equipment_type,"),
        ("failures", {"since": "soon"}, "Filter 'since': "),
        ("failures", {"equipment": ["A", "B"]}, "takes one value"),
    ],
)
def test_a_mistake_is_named(admin, kind, arguments, message):
    with pytest.raises(ValueError, match=message):
        frames.records(kind, **{"user": "admin"} | arguments)


def test_lives_give_the_fit_of_their_assessment(two_sites):
    fail_after(add_machine("OLD", since=50, until=2000), [100, 350])
    assessment = assess(two_sites[0].equipment_type)

    lives = frames.lives(user="admin", scope="type", equipment_type="PUMP")
    fit = engine.fit_weibull(lives["time"], lives["failed"], lives["count"], lives["entry"])

    assert (fit.shape, fit.scale) == pytest.approx((assessment.shape, assessment.scale))
    assert lives["failed"].sum() == assessment.fitted_failures < assessment.failures
    assert lives.iloc[0][["time", "unit", "equipment", "ended_at"]].tolist() == [300, "h", "007", at(300)]


def test_a_user_gets_only_the_lives_of_their_machines(two_sites):
    pooled, southern = assess(two_sites[0].equipment_type), assess(two_sites[1])

    lives = frames.lives(pooled.pk, user="ana")

    assert (lives["time"].tolist(), set(lives["equipment"])) == ([300, 420, 510, 770], {"007"})
    with pytest.raises(ValueError, match="No assessment"):
        frames.lives(southern.pk, user="ana")
    with pytest.raises(ValueError, match="Several assessments"):
        frames.lives(user="ana")


def test_an_undated_life_has_no_machine_and_no_date(admin):
    part = add_part()
    store(RecordedLife(part=part, time=900, failed=True, count=3))

    life = frames.lives(assess(part).pk, user="admin").iloc[0]

    assert (life["time"], life["count"]) == (900, 3)
    assert life[["equipment", "ended_at"]].isna().all()


def run_python(script, data_folder):
    """In a new process with the product's settings, on an installation of its own."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
    environment = kept | {"CMMS_DATA_DIR": str(data_folder), "DATABASE_URL": "", "REDIS_URL": ""}
    done = subprocess.run([sys.executable, "-c", script], env=environment, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.one_database
def test_starting_the_site_does_not_import_pandas(tmp_path):
    script = "import sys, cmms.frames; cmms.frames.setup(); import cmms.urls; print('pandas' in sys.modules)"

    assert run_python(script, tmp_path) == "False\n"


INSTALL = """
from cmms import frames
frames.setup()
from django.core.management import call_command
from cmms.core.models import User
from cmms.core.services.users import users
call_command("migrate", verbosity=0)
call_command("generate", equipment=60, failures=600)
users.save(User(username="ana", role="planner"), by=None)
"""


@pytest.mark.one_database
def test_the_guides_examples_run_under_an_event_loop_as_in_a_notebook(tmp_path):
    cells = "".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL))
    run_python(INSTALL, tmp_path)

    output = run_python(f"import asyncio\nasync def cells(): exec({cells!r}, {{}})\nasyncio.run(cells())", tmp_path)

    assert "Shape" in output
    assert "Saved" in output
