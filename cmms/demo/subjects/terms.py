"""Suppliers, components, failure modes and causes."""

from collections.abc import Iterable
from typing import Any, TypeVar

from cmms.core.access import Role
from cmms.core.models import CodedRecord
from cmms.core.services import RecordService
from cmms.core.text import code_key
from cmms.demo.catalogue.terms import ACCIDENTS, POOR_WORK, SUPPLIERS, SYMPTOMS
from cmms.demo.quarry import Quarry
from equipment import services
from equipment.models import Cause, Component, FailureMode, Supplier

C = TypeVar("C", bound=CodedRecord)


def add_terms(quarry: Quarry) -> None:
    """Add suppliers, components, failure modes and causes, reusing any that the database has already."""
    symptoms = [symptom for listed in SYMPTOMS.values() for symptom in listed]
    symptoms += [*POOR_WORK.values(), *ACCIDENTS.values()]
    quarry.suppliers = _reuse_or_add(quarry, services.suppliers, Supplier, SUPPLIERS)
    quarry.components = _reuse_or_add(quarry, services.components, Component, _named(SYMPTOMS))
    quarry.modes = _reuse_or_add(quarry, services.failure_modes, FailureMode, _named(s.mode for s in symptoms))
    quarry.causes = _reuse_or_add(quarry, services.causes, Cause, _named(s.cause for s in symptoms))


def _named(codes: Iterable[str]) -> dict[str, str]:
    return {code: code.replace("-", " ").capitalize() for code in codes}


def _reuse_or_add(quarry: Quarry, service: RecordService[C], model: type[C], names: dict[str, str]) -> dict[str, C]:
    stored: dict[str, Any] = model.objects.in_bulk([code_key(code) for code in names], field_name="key")
    records: dict[str, C] = {
        code: stored.get(code_key(code)) or model(code=code, name=name) for code, name in names.items()
    }
    quarry.store(service, (record for record in records.values() if record.pk is None), by=Role.PLANNER)
    return records
