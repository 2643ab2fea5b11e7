"""The quick ways to check and to insert records give what Django's own do."""

from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from cmms.core import registry
from cmms.core.errors import RuleBroken
from cmms.core.services import bulk_writes
from cmms.core.services.field_checks import check_fields
from equipment import services
from equipment.models import Failure
from tests import plant
from tests.samples import Scene

# An alert gets its request after it is stored.
PER_SAVE = ("history_id", "history_date", "history_type", "request")
PER_RECORD = ("id", "created_at", "updated_at")


def stored_rows(model, leave_out=(), where="TRUE"):
    """The rows as the database holds them, without Django's conversions."""
    fields = [field for field in model._meta.concrete_fields if field.name not in leave_out]
    columns = ", ".join(f'CAST("{field.column}" AS text)' for field in fields)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {columns} FROM {model._meta.db_table} WHERE {where} ORDER BY {model._meta.pk.column}")
        return [dict(zip([field.name for field in fields], row, strict=True)) for row in cursor.fetchall()]


def test_every_kind_is_inserted_as_django_would_save_it(admin, monkeypatch):
    monkeypatch.setattr(bulk_writes, "MANY", 1)
    for number, kind in enumerate(kind for kind in registry.kinds.values() if kind.is_entered):
        record = kind.service.save(Scene(f"s{number}", text="Țeavă \\N %s", owner=admin).draft(kind), by=admin)
        its = f"id = {record.pk}"
        inserted = stored_rows(kind.model, where=its)

        again = kind.model.objects.get(pk=record.pk)
        again.set_author(*record.change_author)
        again.save()

        assert stored_rows(kind.model, where=its) == inserted != [], kind.name
        ours, djangos = stored_rows(kind.model.history.model, PER_SAVE, its)[-2:]
        assert ours == djangos, kind.name


@pytest.mark.parametrize("way", ["save_all", "check_ahead"])
def test_many_failures_are_stored_as_one_by_one(pump, admin, way):
    seal = plant.add_component("SEAL")

    def failures():
        return [
            Failure(
                equipment=pump,
                reference=f" Ș-{n} " if n % 2 else "",
                occurred_at=datetime(2020, 3, 28, n, 30, 0, n % 2 * 500, ZoneInfo("Europe/Bucharest")),
                restored_at=plant.at(9000) if n % 3 == 0 else None,
                ongoing=n == 1,
                description=["Țeavă\truptă\n\\N", "100%s 'x'", "", "0042"][n % 4],
                component=seal if n % 5 == 0 else None,
                labour_cost=[Decimal("10.50"), 3, "0.10", None][n % 4],
            )
            for n in range(bulk_writes.MANY + 2)
        ]

    for failure in failures():
        services.failures.save(failure, by=admin, reason="Typed")
    Failure.objects.update(key=None)  # Frees the references for the same failures again.
    many = failures()
    if way == "save_all":
        services.failures.save_all(many, by=admin, reason="Typed")
    else:
        checked = services.failures.check_ahead(many, by=admin)
        services.failures.save_checked(checked, reason="Typed")
        checked.discard()

    for model in (Failure, Failure.history.model):
        rows = stored_rows(model, (*PER_RECORD, "key", "history_id", "history_date"))
        assert rows[: len(many)] == rows[len(many) :]
    for failure in many:
        stored = Failure.objects.get(pk=failure.pk)
        assert [getattr(failure, f.attname) for f in Failure._meta.fields] == [
            getattr(stored, f.attname) for f in Failure._meta.fields
        ]
        assert stored.history.get().history_date == stored.created_at == stored.updated_at


@pytest.mark.parametrize(
    "fields",
    [
        {"occurred_at": None},
        {"occurred_at": plant.at(10**7)},
        {"occurred_at": "1700-01-01 00:00Z"},
        {"conditions": "x" * 201},
        {"remedy": "prayed"},
        {"ongoing": "perhaps"},
        {"cost": Decimal("NaN")},
        {"cost": "ten"},
        {"repair_hours": Decimal("-0.001")},
    ],
)
def test_a_wrong_field_is_refused_in_djangos_words(fields):
    failure = Failure(**{"occurred_at": plant.at(1)} | fields)
    with pytest.raises(ValidationError) as djangos:
        failure.clean_fields(exclude=[f.name for f in Failure._meta.fields if f.is_relation or not f.editable])

    with pytest.raises(RuleBroken) as ours:
        check_fields(failure)

    assert {ours.value.field: str(ours.value)} == {k: " ".join(v) for k, v in djangos.value.message_dict.items()}
