from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.autodetector import MigrationAutodetector
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from cmms.core.management import base


def test_the_migrations_match_the_models():
    loader = MigrationLoader(None)

    assert MigrationAutodetector(loader.project_state(), ProjectState.from_apps(apps)).changes(loader.graph) == {}


def test_a_command_says_why_it_is_slow_to_start_after_an_upgrade(db, monkeypatch, capsys):
    class Idle(base.PlantCommand):
        upgrades_shared_database = True

        def handle(self, **options):
            pass

    monkeypatch.setattr(base, "call_command", lambda *args, **options: None)
    call_command(Idle())
    assert capsys.readouterr().err == ""

    MigrationRecorder(connection).record_unapplied(*MigrationLoader(connection).graph.leaf_nodes("core")[0])
    call_command(Idle())
    assert capsys.readouterr().err.startswith("Upgrading the database.")
