"""The checks for times without records: gaps, machines that went quiet, and observation that has ended."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.display import exact, number
from cmms.core.errors import RuleBroken
from cmms.core.serializers import Input
from equipment.instants import Floats, to_hours, to_instant
from equipment.models import Equipment, Failure
from equipment.silences import DAY, stopped_at
from inventory.models import Installation
from reliability.health.checks import Case, Check, Draft, Fix, Line, confirm, confirming, fetched, save, saving
from reliability.health.fleet import Fleet, of_machine

SHORTEST, FEWEST_WAITS = 60 * DAY, 5
# A silence is implausible below this chance, if it is also this many times the machine's long waits.
CHANCE, TIMES_LONG, LONG = 0.001, 3, 0.9


class Silence(NamedTuple):
    start: float
    end: float
    # The machine's mean wait between records. NaN if it has too few.
    usual: float
    is_implausible: bool = True
    # The failures and the installations whose lives span it.
    failures: Sequence[int] = ()
    installations: Sequence[int] = ()


def _rhythm(events: Floats) -> tuple[float, float]:
    """The usual wait between a machine's records, and the longest that is plausible.

    Waits are taken as exponential with an unknown rate. The longest are capped, so that one gap cannot hide another.
    """
    waits = np.diff(events)
    waits = waits[waits >= DAY / 2]  # Records of one shift are one visit.
    if len(waits) < FEWEST_WAITS:
        return np.nan, np.inf
    cap = np.sort(waits)[int(LONG * len(waits)) - 1]
    total, count = np.minimum(waits, cap).sum(), np.count_nonzero(waits <= cap)
    return total / count, max(total * ((len(waits) / CHANCE) ** (1 / count) - 1), TIMES_LONG * cap, SHORTEST)


def _case(fleet: Fleet, pk: int, silence: Silence) -> Case:
    """A silence bears on the failures that the machine would usually have had in it."""
    events = fleet.events[pk]
    recorded = events[-1] - events[0] - (silence.end - silence.start if events[0] < silence.end <= events[-1] else 0)
    missed = len(of_machine(fleet.failures, pk)) * (silence.end - silence.start) / max(recorded, SHORTEST)
    return Case(f"{pk}-{round(silence.start)}", pk, pk, float(missed), float(missed) * fleet.mean_worth, silence)


def _spanning(fleet: Fleet, pk: int, start: float, end: float) -> tuple[list[int], list[int]]:
    """The failures that end a life which spans a gap, and the installations that span it, unless already excluded."""
    failures, orders, fitted = (of_machine(rows, pk) for rows in (fleet.failures, fleet.orders, fleet.installations))
    later, orders = failures[failures["start"] >= end], orders[orders["at"] >= end]
    ending = []
    for index in np.unique(later["component"], return_index=True)[1]:
        failure = later[index]
        renews = orders["renews_machine"] | ((orders["renews"] == failure["component"]) & (orders["renews"] > 0))
        is_renewed = (renews & (orders["at"] < failure["start"])).any()
        if (index == 0 or failure["component"]) and not is_renewed and not failure["excluded"]:
            ending.append(int(failure["id"]))
    return ending, fitted["id"][(fitted["fitted"] <= start) & ~(fitted["removed"] < end) & ~fitted["excluded"]].tolist()


def _gaps(fleet: Fleet) -> Iterator[Case]:
    for pk, events in fleet.events.items():
        (usual, longest), machine = _rhythm(events), fleet.machines[pk]
        since = to_hours(machine.observed_since or machine.commissioned_at)
        times = np.insert(events, 0, since) if len(events) and since < events[0] else events
        failures = of_machine(fleet.failures, pk)
        for index in np.flatnonzero(np.diff(times) > longest):
            start, end = times[index : index + 2].tolist()
            was_down = ((failures["start"] <= start) & (failures["end"] >= end)).any()
            if not was_down and any(spanning := _spanning(fleet, pk, start, end)):
                yield _case(fleet, pk, Silence(start, end, usual, True, *spanning))


def _present_silence(fleet: Fleet, pk: int) -> Silence:
    usual, longest = _rhythm(fleet.events[pk])
    last = float(fleet.events[pk][-1])
    return Silence(last, fleet.now, usual, fleet.now - last > (365 * DAY if np.isnan(usual) else longest))


def _quiet(fleet: Fleet) -> Iterator[Case]:
    down, readings = set(fleet.failures["machine"][fleet.failures["ongoing"]].tolist()), fleet.last_readings
    # One machine's silence may be chance where that of all together is not.
    have_all_stopped = stopped_at(np.concatenate([np.empty(0), *fleet.events.values()]), fleet.now)
    for pk, machine in fleet.machines.items():
        has_ended = machine.is_retired or to_hours(machine.observed_until) <= fleet.now
        if has_ended or pk in down or not len(fleet.events[pk]) or fleet.now - readings.get(pk, -np.inf) < SHORTEST:
            continue
        silence = _present_silence(fleet, pk)
        if have_all_stopped or (silence.is_implausible and not np.isnan(silence.usual)):
            yield _case(fleet, pk, silence)


def _ended(fleet: Fleet) -> Iterator[Case]:
    """Machines that are no longer observed but not retired, as an import of old records leaves them."""
    for pk, machine in fleet.machines.items():
        if len(fleet.events[pk]) and not machine.is_retired and to_hours(machine.observed_until) <= fleet.now:
            worth = fleet.worth[slice(*np.searchsorted(fleet.failures["machine"], [pk, pk + 1]))]
            case = _case(fleet, pk, _present_silence(fleet, pk))
            yield case._replace(failures=len(worth), money=float(worth.sum()))


def _day(hours: float) -> str:
    return date_format(timezone.localdate(to_instant(hours)))


def _words(fleet: Fleet, silence: Silence) -> str:
    words = {
        "start": _day(silence.start),
        "end": _day(silence.end),
        "days": exact(int((silence.end - silence.start) // DAY)),
    }
    text = gettext("No record from %(start)s to %(end)s: %(days)s days.")
    if silence.end == fleet.now:
        text = gettext("No record since %(start)s: %(days)s days.")
    if np.isnan(silence.usual):
        return text % words
    return " ".join([text % words, gettext("It usually has one every %s days.") % number(silence.usual / DAY, 2)])


def _describe(fleet: Fleet, cases: Sequence[Case]) -> list[Line]:
    pairs = ((case, fleet.machines[case.machine]) for case in cases)
    return [Line(str(m), m.get_absolute_url(), _words(fleet, case.detail), case.key) for case, m in pairs]


def _exclude(fleet: Fleet, cases: Sequence[Case]) -> Draft:
    changes = []
    for model, name in ((Failure, "failures"), (Installation, "installations")):
        gaps = {pk: case.detail for case in cases for pk in getattr(case.detail, name)}
        for pk, record in fetched(model, gaps).items():
            words = {"start": _day(gaps[pk].start), "end": _day(gaps[pk].end)}
            record.exclusion_reason = gettext("Its life spans a gap in the records, from %(start)s to %(end)s.") % words
            changes.append((record, record.exclusion_reason))
    sentence = gettext("The lives that these records end are left out of every fit. The records stay.")
    warning = gettext("A component's life that no failure has ended cannot be excluded, and still counts as survived.")
    return saving(fleet, sentence, changes, gettext("gap excluded"), warning)


def _end(fleet: Fleet, cases: Sequence[Case]) -> Draft:
    machines, changes = fetched(Equipment, (case.machine for case in cases)), []
    for case in cases:
        machines[case.machine].observed_until = to_instant(case.detail.start)
        changes.append((machines[case.machine], gettext("Records end on %s.") % _day(case.detail.start)))

    def store() -> None:
        save(fleet, list(machines.values()), gettext("observation ended"))
        confirm(fleet, "ended", cases)

    sentence = gettext("These machines are observed up to their last record, and no longer count as in service.")
    return Draft(sentence, changes, store)


class ReopeningInput(Input):
    had_no_failures = serializers.BooleanField(
        label=_("They have had no failure since their last record"),
        help_text=_("If they have, import the later records first. Years without records would fake very long lives."),
        default=False,
    )


def _reopen(fleet: Fleet, cases: Sequence[Case], had_no_failures: bool) -> Draft:
    doubtful = [case for case in cases if case.detail.is_implausible]
    warning = gettext(
        "Machines that have gone far longer without a record than is plausible: %d. That time would count as running "
        "without a failure. If failures are missing, it fakes very long lives: import the later records first."
    ) % len(doubtful)
    if doubtful and not had_no_failures:
        raise RuleBroken(warning, field="had_no_failures")
    machines = fetched(Equipment, (case.machine for case in cases))
    for machine in machines.values():
        machine.observed_until = None

    def store() -> None:
        save(fleet, list(machines.values()), gettext("still running"))
        confirm(fleet, "quiet", doubtful)

    changes = [(machines[case.machine], _words(fleet, case.detail)) for case in cases]
    sentence = gettext("These machines are observed up to today, and count as in service.")
    return Draft(sentence, changes, store, [warning] if doubtful else [])


GAPS = Check(
    "gaps",
    _("Gaps in the records"),
    _gaps,
    lambda count: ngettext(
        "%(count)s gap in the records makes lives look longer than they were.",
        "%(count)s gaps in the records make lives look longer than they were.",
        count,
    ),
    _describe,
    [
        Fix("exclude", _("Exclude the lives that span them"), _exclude),
        confirming("gaps", Equipment, _("The gaps are real")),
    ],
)
QUIET = Check(
    "quiet",
    _("Machines that stopped reporting"),
    _quiet,
    lambda count: ngettext(
        "%(count)s machine seems to have stopped reporting, yet counts as running without a failure.",
        "%(count)s machines seem to have stopped reporting, yet count as running without a failure.",
        count,
    ),
    _describe,
    [Fix("end", _("End their observation"), _end), confirming("quiet", Equipment, _("They still run"))],
)
ENDED = Check(
    "ended",
    _("Machines whose records have ended"),
    _ended,
    lambda count: ngettext(
        "The records of %(count)s machine have ended, so it is not known whether it still runs.",
        "The records of %(count)s machines have ended, so it is not known whether they still run.",
        count,
    ),
    _describe,
    [
        Fix("reopen", _("They still run"), _reopen, ReopeningInput),
        confirming("ended", Equipment, _("Their records do end there")),
    ],
)
