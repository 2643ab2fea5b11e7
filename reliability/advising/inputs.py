"""What a piece of advice was worked out from, so that the worker can keep it until that changes.

Whatever `Adviser.fill` or `verdict` reads must be in here, or follow from something that is.
"""

import hashlib
from collections.abc import Collection, Iterator
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone

from cmms.core.batches import in_batches
from equipment.models import Equipment, FailureMode
from reliability.advising.policies import Adviser

# Units age, and their meters' rates waver, with nothing to learn from it. Advice stands until a running age has moved
# by this share of the mean spell, or a rate of use by this share of itself.
AGE_DRIFT, USE_DRIFT = 0.02, 0.01


def _digest_of_code() -> bytes:
    reliability = Path(__file__).parents[1]
    files = (file for name in ("advising", "assessments", "engine") for file in (reliability / name).glob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(files)))).digest()


# Read on import, so that a worker that outlives an upgrade does not sign its advice with the new code.
METHOD = _digest_of_code()


class Names:
    """What findings would call a batch's machines and failure modes."""

    def __init__(self, machine_ids: Collection[int]) -> None:
        self.machine_ids = machine_ids

    @cached_property
    def machines(self) -> dict[int, tuple[Any, ...]]:
        rows = Equipment.objects.order_by().values_list("pk", "code", "name", "location")
        return {row[0]: row for ids in in_batches(self.machine_ids) for row in rows.filter(pk__in=ids)}

    @cached_property
    def modes(self) -> dict[int, tuple[Any, ...]]:
        return {row[0]: row for row in FailureMode.objects.order_by().values_list("pk", "code", "name")}


class Inputs(NamedTuple):
    # Of all that must stay exactly as it is.
    digest: str
    # What may drift. Each is compared with its value when the advice was worked out, so small steps add up.
    ages: list[float]
    uses: list[float]
    mean_spell: float

    @classmethod
    def of(cls, adviser: Adviser, names: Names) -> "Inputs":
        evidence, digest = adviser.evidence, hashlib.sha256(METHOD)
        digest.update(repr([*_facts(adviser), *_names(adviser, names)]).encode())
        for column in _columns(adviser):
            digest.update(column.tobytes())
        running = evidence.population.lives["running"]
        ages = evidence.observed.every.length[running].tolist()
        if evidence.silent_since:
            ages += evidence.until_silence.length[running].tolist()
        uses = [evidence.observed.day, *(unit.use for unit in evidence.units)]
        mean_spell = evidence.spells.exposure / (float(evidence.spells.count.sum()) or 1)
        return cls(digest.hexdigest(), ages, uses, mean_spell)

    def are_close_to(self, stored: dict[str, Any]) -> bool:
        return (
            self.digest == stored["digest"]
            and all(abs(a - b) <= AGE_DRIFT * self.mean_spell for a, b in zip(self.ages, stored["ages"], strict=True))
            and all(abs(a - b) <= USE_DRIFT * b for a, b in zip(self.uses, stored["uses"], strict=True))
        )


def _facts(adviser: Adviser) -> Iterator[Any]:
    assessment, spending, evidence = adviser.assessment, adviser.spending, adviser.evidence
    yield spending.preventive, spending.corrective, spending.inspection, spending.prices
    yield adviser.components, adviser.described_plans, [plan.code for plan in adviser.plans]
    yield evidence.planned_at, evidence.trusted_since, evidence.recorded_since, evidence.silent_since
    yield evidence.observed.has_dates_only, evidence.lacks_components, evidence.as_old_odds
    yield sorted(evidence.last_recorded), [(unit.machine, unit.site, unit.rule) for unit in evidence.units]
    yield assessment.unit, adviser.shared_warnings, timezone.get_current_timezone_name()
    # These laws are fitted to the running ages too, so advice that quotes one allows no drift.
    yield assessment.pinned_life
    if adviser.required:
        yield adviser.required, assessment.follows_power_law, (life := assessment.advised_life) and life.law()


def _names(adviser: Adviser, names: Names) -> Iterator[Any]:
    spells = adviser.evidence.observed.every
    sites = {*spells.site.tolist(), *(unit.site for unit in adviser.evidence.units)}
    yield [(site.code, site.name) for pk in sorted(sites) if (site := adviser.locations.get(pk))]
    yield [names.machines.get(pk) for pk in sorted(set(spells.machine.tolist()))]
    yield [names.modes.get(pk) for pk in sorted(set(spells.mode.tolist()) - {0})]


def _columns(adviser: Adviser) -> Iterator[Any]:
    """The spells, without the lengths of those that still run."""
    evidence = adviser.evidence
    spells, running = evidence.observed.every, evidence.population.lives["running"]
    columns = {field.name: getattr(spells, field.name) for field in fields(spells)}
    columns["length"] = spells.length * ~running
    # Differences of clock times have rounding noise in their last digits.
    for name in ("entry", "length", "entry_as_old"):
        columns[name] = columns[name].astype(np.float32)
    yield from (*columns.values(), running, evidence.is_weighed, evidence.intervals)
