"""The order in which the steps of a job are done. A step names, by their numbers, the steps that it waits for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

from django.db.models import Max
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import Problem, RuleBroken
from cmms.core.services import Change
from workorders.models.jobs import Operation

MOST_STEPS, MOST_NAMED = 1000, 12


def tidy(step: Operation) -> None:
    if not re.fullmatch(r"[0-9,;\s]*", step.after) or re.search(r"[0-9]{6}", step.after):
        raise RuleBroken(_("Give the numbers of the steps that it waits for, such as 2, 3."), field="after")
    step.wait_for(step.awaited_numbers)


def number_last(steps: Sequence[Operation]) -> None:
    """Number the steps that have no number, so that they go last in their jobs."""
    unplaced = [step for step in steps if step.position is None]
    if not unplaced:
        return
    job, last = unplaced[0].job_field, defaultdict[int, int](int)
    stored = type(unplaced[0]).objects.order_by().values_list(job).annotate(Max("position"))
    for ids in in_batches({step.job_id for step in unplaced}):
        last.update(stored.filter(**{f"{job}__in": ids}))
    for step in steps:
        last[step.job_id] = max(last[step.job_id], step.position or 0)
    for step in unplaced:
        step.position = last[step.job_id] = last[step.job_id] + 1


def carry_dependencies(pairs: Sequence[tuple[Operation, Operation]]) -> None:
    """Number unsaved copies of steps, and make each wait for the copies of what its source waits for.

    Each pair is a source and its copy, of any jobs. A copy that stands for several sources follows the first, so that
    jobs which do the same steps in another order make no circle.
    """
    number_last(list({id(copy): copy for _source, copy in pairs}.values()))
    numbers = {(copy.job_id, source.job_id, source.position): copy.position for source, copy in pairs}
    for source, copy in {id(copy): (source, copy) for source, copy in reversed(pairs)}.values():
        awaited = (numbers.get((copy.job_id, source.job_id, number)) for number in source.awaited_numbers)
        copy.wait_for(number for number in awaited if number is not None and number != copy.position)


def awaited_steps(steps: Sequence[Any]) -> list[list[Any]]:
    """For each of a job's steps, the steps that it waits for."""
    by_number = {step.position: step for step in steps}
    return [[by_number[n] for n in step.awaited_numbers if n in by_number] for step in steps]


def problems(changes: Sequence[Change[Any]]) -> Iterator[Problem]:
    """Check the jobs whose order of steps the changes bear on, as those jobs will be."""
    moved = [change.record for change in changes if change.touches("position", "after")]
    jobs = {step.job_id for step in moved if step.after or step.position is not None or step.pk}
    if not jobs:
        return
    changed = [change.record for change in changes if change.record.job_id in jobs]
    number_last(changed)
    changed_ids, renumbered = {step.pk for step in changed}, _renumbered(changes)
    by_job = defaultdict(list)
    for step in [*changed, *(stored for stored in _stored(changed[0], jobs) if stored.pk not in changed_ids)]:
        by_job[step.job_id].append(step)
    moved_ids = {id(step) for step in moved}
    for job, steps in by_job.items():
        if any(step.after for step in steps):
            # The refusal is shown beside a step that the user has just changed.
            steps.sort(key=lambda step: id(step) not in moved_ids)
            yield from _job_problems(steps, renumbered[job], moved_ids)


def _job_problems(steps: list[Operation], renumbered: dict[int, int], moved_ids: set[int]) -> Iterator[Problem]:
    if len(steps) > MOST_STEPS:
        message = _("A job whose steps wait for each other has at most %d steps.") % MOST_STEPS
        yield Problem(steps[0], RuleBroken(message, field="after"))
        return
    holders = defaultdict(list)
    for step in steps:
        holders[step.position].append(step)
    graph = defaultdict(list)
    for step in steps:
        for number in (renumbered.get(n, n) for n in step.awaited_numbers):
            found = holders.get(number, [])
            if len(found) > 1:
                yield _ambiguity(step, found, moved_ids)
                return
            if found:
                graph[step.position].append(number)
            elif id(step) in moved_ids:
                message = _("“%(step)s” waits for step %(number)d, and there is no such step.")
                yield Problem(step, RuleBroken(message % {"step": step, "number": number}, field="after"))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        circle = [holders[number][0] for number in error.args[1]]
        names = [Truncator(step.operation).chars(60) for step in circle]
        shown = names if len(names) <= MOST_NAMED else [*names[: MOST_NAMED - 1], "…", names[-1]]
        message = _("These steps wait for each other in a circle: %s.") % " → ".join(shown)
        yield Problem(next((s for s in circle if id(s) in moved_ids), steps[0]), RuleBroken(message, field="after"))


def _ambiguity(waiting: Operation, holders: list[Operation], moved_ids: set[int]) -> Problem:
    message = _("“%(step)s” waits for step %(number)d, but both “%(one)s” and “%(other)s” have that number.")
    words = {"step": waiting, "number": holders[0].position, "one": holders[0], "other": holders[1]}
    step, field = (holders[0], "position") if id(holders[0]) in moved_ids else (waiting, "after")
    return Problem(step, RuleBroken(message % words, field=field))


def following_renumbering(changes: Sequence[Change[Any]]) -> list[Any]:
    """The stored steps that wait for a step which got another number, corrected but not saved."""
    renumbered, corrected = _renumbered(changes), []
    for step in _stored(changes[0].record, renumbered):
        was = step.after
        step.wait_for(renumbered[step.job_id].get(n, n) for n in step.awaited_numbers)
        if step.after != was:
            corrected.append(step)
    return corrected


def forget(deleted: Sequence[Operation]) -> None:
    """Stop waiting for deleted steps. This is no edit of the others, so it conflicts with nobody's open form."""
    gone = {(step.job_id, step.position) for step in deleted}
    left = list(_stored(deleted[0], {step.job_id for step in deleted}))
    gone -= {(step.job_id, step.position) for step in left}
    for step in left:
        if (kept := [n for n in step.awaited_numbers if (step.job_id, n) not in gone]) != step.awaited_numbers:
            step.wait_for(kept)
            type(step).objects.filter(pk=step.pk).update(after=step.after)


def _renumbered(changes: Sequence[Change[Any]]) -> defaultdict[int, dict[int, int]]:
    """By job, the new number for each old one."""
    found = defaultdict[int, dict[int, int]](dict)
    for change in changes:
        if change.before and change.touches("position"):
            found[change.record.job_id][change.before.position] = change.record.position
    return found


def _stored(like: Operation, jobs: Iterable[int]) -> Iterator[Operation]:
    for ids in in_batches(jobs):
        yield from type(like).objects.filter(**{f"{like.job_field}__in": ids})
