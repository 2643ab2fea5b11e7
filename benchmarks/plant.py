"""A throwaway installation for a benchmark to fill."""

import atexit
import io
import os
import shutil
import tempfile
from typing import Any

import django
from django.core.management import call_command


def set_up() -> None:
    """Set up Django on SQLite in a temporary folder, unless BENCH_DATABASE_URL names an empty database."""
    folder = tempfile.mkdtemp(prefix="cmms-bench-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    database = os.environ.get("BENCH_DATABASE_URL", "")
    os.environ.update(DJANGO_SETTINGS_MODULE="cmms.settings", CMMS_DATA_DIR=folder, DATABASE_URL=database, REDIS_URL="")
    django.setup()
    call_command("migrate", verbosity=0)


def add_administrator() -> dict[str, str]:
    """Create an administrator, and return the headers of a request as that user."""
    call_command("token", "bench", role="admin", stdout=(printed := io.StringIO()))
    return {"Authorization": f"Bearer {printed.getvalue().split()[-1]}", "Host": "localhost"}


def add_machine(code: str) -> Any:
    from equipment import services
    from equipment.models import Equipment, EquipmentType

    kind = services.equipment_types.save(EquipmentType(code=code, name="Simulated"), by=None)
    return services.machines.save(Equipment(code=code, name="Simulated", equipment_type=kind), by=None)
