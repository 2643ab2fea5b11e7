"""Runs inside an installation: fills it, and says what there is to measure."""

import json
import sys
import time
from datetime import timedelta
from functools import partial
from typing import Any

import django
from django.utils import timezone

# The plant that is copied: the demo, which uses every feature, and generated history up to this size.
MACHINES, FAILURES = 100, 10_000
APPS = ("equipment", "inventory", "workorders")
SHARED = {"component", "cause", "failuremode", "supplier", "trade", "labourrate", "procedurestep", "requireddocument"}
SHARED |= {"revision", "signature", "shift", "crewmember", "crewmember_trades", "absence", "duty"}
# What people record in the reliability app. The worker computes the rest of it.
RECORDED = {"causeanalysis", "why", "possiblecause", "countermeasure", "fmecarow", "recordedlife", "budget", "target"}
# Room for the ids of one copy.
STRIDE = 100_000
SUFFIXED = ("key", "code", "reference", "search_text")


def fill(copies: str) -> None:
    """Build a plant and copy its rows in SQL: the services would take hours over a million failures."""
    from django.apps import apps
    from django.core.management.color import no_style
    from django.db import connection

    from cmms.core.models import Location
    from cmms.demo.generation import generate
    from cmms.demo.install import install_demo
    from equipment.models import Equipment, Failure

    install_demo()
    generate(MACHINES - Equipment.objects.count(), FAILURES - Failure.objects.count(), 0, lambda model, count: None)
    every = apps.get_models(include_auto_created=True)
    copied = [m for m in every if m._meta.app_label in APPS and _tracked_model(m)._meta.model_name not in SHARED]
    copied += [Location, *(m for m in every if _tracked_model(m)._meta.model_name in RECORDED)]
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica; SET maintenance_work_mem = '512MB'")
        cursor.execute(
            "SELECT indexname, indexdef FROM pg_indexes WHERE schemaname = 'public' "
            "AND indexname NOT IN (SELECT conname FROM pg_constraint)"
        )
        indexes = cursor.fetchall()
        for name, _definition in indexes:
            cursor.execute(f'DROP INDEX "{name}"')
        for model in copied:
            fields = model._meta.local_concrete_fields
            columns, values = (", ".join(f'"{f.column}"' for f in fields), ", ".join(_copy(f, copied) for f in fields))
            table = model._meta.db_table
            # A budget or a target for the whole plant exists once.
            is_placed = _tracked_model(model)._meta.model_name in ("budget", "target")
            cursor.execute(
                f"INSERT INTO {table} ({columns}) SELECT {values} "
                f"FROM generate_series(1, {int(copies) - 1}) n, {table} "
                f"{'WHERE location_id IS NOT NULL' if is_placed else ''} ORDER BY n"
            )
        resets = connection.ops.sequence_reset_sql(no_style(), copied)
        for statement in (*(definition for _name, definition in indexes), *resets, "VACUUM ANALYZE"):
            cursor.execute(statement)


def _tracked_model(model: Any) -> Any:
    return getattr(model, "instance_type", model)


def _copy(field: Any, copied: list[Any]) -> str:
    column = f'"{field.column}"'
    if field.primary_key or field.name == "id" or field.related_model in copied:
        return f"{column} + n * {STRIDE}"
    if field.name in SUFFIXED:
        return f"CASE WHEN {column} <> '' THEN {column} || '.' || n ELSE {column} END"
    if field.name == "occurred_at":
        return f"{column} - n * interval '1 millisecond'"
    return column


def read_rows() -> None:
    """Prints the seconds that the ORM takes to read, once and as tuples, the columns that the figures come from."""
    from equipment.models import Equipment, Failure, MeterReading, Reading
    from equipment.services.registry import LIFE_FIELDS
    from inventory.models import Installation, Movement
    from workorders.models import WorkOrder

    wanted: dict[Any, Any] = {
        Equipment: LIFE_FIELDS,
        Failure: [
            "equipment",
            "occurred_at",
            "restored_at",
            "ongoing",
            "component",
            "mode",
            "exclusion_reason",
            "cost",
        ],
        Reading: ["point", "read_at", "value"],
        MeterReading: ["meter", "read_at", "value", "restarts_at"],
        Installation: [
            "part",
            "equipment",
            "installed_at",
            "removed_at",
            "removal_reason",
            "quantity",
            "operating_hours",
            "supplier",
        ],
        Movement: ["part", "kind", "quantity", "moved_at", "order"],
        WorkOrder: [
            "equipment",
            "kind",
            "stopped_at",
            "restarted_at",
            "completed_at",
            "cost",
            "renews_machine",
            "component",
        ],
    }
    began = time.perf_counter()
    for model, columns in wanted.items():
        for _row in model.objects.order_by().values_list("pk", *columns).iterator(10_000):
            pass
    print(time.perf_counter() - began)


def sweep() -> None:
    """Run the task that raises due orders, which beat sends every quarter of an hour."""
    from workorders.tasks import raise_due

    raise_due()


def describe(*, with_newer_pages: bool = True) -> None:
    """Prints sessions, a token, some machines and the pages to open."""
    from django.test import Client

    from benchmarks.plant import add_administrator
    from benchmarks.scale.newer_pages import newer_pages
    from cmms.core import navigation, registry
    from cmms.core.access import Role
    from cmms.core.models import User
    from cmms.core.panels import tabs_of
    from equipment.models import Equipment

    admin, newer = User.objects.get(username="admin"), newer_pages() if with_newer_pages else []
    sessions = {}
    for user in User.objects.filter(username__in=[*Role.values, "north-technician", "north-planner"]):
        (client := Client()).force_login(user, "django.contrib.auth.backends.ModelBackend")
        sessions[user.username] = client.cookies["sessionid"].value
    paths = [link.url for group in navigation.sidebar(admin) for link in group.links]
    for kind in registry.kinds.values():
        paths += [kind.url("list"), f"/api/v1/{kind.name}/"]
        if record := kind.model.objects.order_by("pk").first():
            paths += [record.get_absolute_url(), *(kind.url(tab.name, record.pk) for tab in tabs_of(kind))]
    for words in ("bearing", "trk-03", "nothing+like+it"):
        paths += [f"{page}?q={words}" for page in ("/search/", "/failures/", "/work-orders/", "/equipment/pick/")]
    paths += [
        "/failures/?equipment=TRK-03",
        "/failures/?ongoing=true",
        "/failures/changes/",
        "/?period=all",
        "/report/",
        "/stock-balances/",
        f"/stock-balances/?on={timezone.localdate() - timedelta(30)}",
    ]
    pages = [("admin", path) for path in dict.fromkeys(paths)]
    pages += [("north-technician", path) for path in ("/", "/failures/", "/work-orders/", "/search/?q=bearing")]
    pages += [page for page in dict.fromkeys(newer) if page not in pages]
    machines = list(Equipment.objects.filter(retired_at=None).order_by("?").values_list("pk", "code")[:200])
    reports = ["/stock-review/", f"/stock-balances/?on={timezone.localdate() - timedelta(365)}"]
    facts = {"sessions": sessions, "pages": pages, "reports": reports, "machines": machines}
    print(json.dumps(facts | {"headers": add_administrator()}))


if __name__ == "__main__":
    django.setup()
    steps: dict[str, Any] = {"fill": fill, "read-rows": read_rows, "sweep": sweep, "describe": describe}
    # The release made none of the records that the newer pages show.
    steps["describe-upgraded"] = partial(describe, with_newer_pages=False)
    steps[sys.argv[1]](*sys.argv[2:])
