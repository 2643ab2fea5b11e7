"""Each archive in released/ was made by a release whose schema has since changed, from the same simulated pump."""

import json
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.apps import apps

from cmms.core.models import Attachment
from tests import plant
from tests.cmms.operations.backups import cmms
from tests.quick_migrations import rendering_only_the_changed_model
from workorders import tasks
from workorders.kinds.lubrication import next_month
from workorders.lubrication import months


@pytest.mark.parametrize(
    "name", [*(pytest.param(name, marks=pytest.mark.one_database) for name in ("first", "second", "fourth")), "third"]
)
def test_an_earlier_releases_backup_opens_whole_and_works(archive, name):
    released = Path(__file__).with_name("released") / f"{name}.zip"
    with ZipFile(released) as opened:
        tables = json.loads(opened.read("manifest.json"))["tables"]
    # Django adds content types and permissions for a new model, and a migration may mark results as stale.
    added = ("django_", "auth_", "reliability_stalemark")
    saved = {name: table["rows"] for name, table in tables.items() if not name.startswith(added)}

    with rendering_only_the_changed_model():
        cmms("restore", released, "--replace")

    models = {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
    assert {table: models[table]._base_manager.count() for table in saved} == saved
    assert Path(Attachment.objects.get().file.path).read_bytes() == b"Simulated manual"
    tasks.raise_due()
    [grease] = months.needs(plant.add_user("planner"), month=next_month())
    assert (grease.needed, grease.available) == (Decimal("0.5") * months.days_of(next_month())[1].day, 2)
