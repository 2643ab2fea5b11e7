"""Makes records through the API, remembers what was acknowledged, and checks afterwards that it all holds."""

import csv
import io
import itertools
from collections import Counter
from datetime import datetime

import pytest

from tests.plant import at
from tests.system.processes import wait_until

ALL = {"page_size": 1000}


class Witness:
    def __init__(self, site, recompute_from_scratch):
        self.site, self.recompute_from_scratch, self.acknowledged = site, recompute_from_scratch, []
        self._numbers = itertools.count(1)

    def add_machine(self):
        """Add a machine with its own type and a fit.

        Its observation has ended, so its figures do not move with time.
        """
        code = f"M-{next(self._numbers)}"
        self.site.api.post("equipment-types", code=code, name=code)
        dates = {"commissioned_at": at(0), "observed_until": at(10_000)}
        self.site.api.post("equipment", code=code, name=code, equipment_type=code, **dates)
        self.report(code, 1000, 2500, 4500)
        self.wait_until_fresh(code)
        return code

    def report(self, machine, *hours):
        for hour in hours:
            self.site.api.post("failures", equipment=machine, occurred_at=at(hour), restored_at=at(hour + 10))
            self.acknowledged.append((machine, at(hour)))

    def check_import(self, machine, hours, refused=()):
        """Upload failures and preview them. `refused` holds the descriptions of further rows, whose date is bad."""
        sound = [(machine, at(hour).isoformat(), "Seized") for hour in hours]
        bad = [(machine, "2020-02-30", description) for description in refused]
        csv.writer(text := io.StringIO()).writerows([("equipment", "occurred_at", "description"), *sound, *bad])
        route = f"imports/{self.site.api.upload('imports', 'failures.csv', text.getvalue())['id']}"
        self.site.api.post(f"{route}/check", kind="failures")
        assert self.wait_for_import(route)["stage"] == "checked"
        return route

    def confirm_import(self, route, machine, hours):
        self.site.api.post(f"{route}/confirm")
        self.acknowledged += [(machine, at(hour)) for hour in hours]

    def wait_for_import(self, route):
        wait_until(lambda: self.site.api.get(route)["stage"] not in ("checking", "importing"), route)
        return self.site.api.get(route)

    def shown(self, machine):
        """How many failures its figures count, and whether they are marked stale."""
        (assessment,) = self.site.api.list("assessments", scope="equipment", equipment=machine)
        return assessment["failures"], assessment["stale"]

    def wait_until_fresh(self, machine):
        self.site.api.fresh("assessments", scope="type", equipment_type=machine)
        return self.site.api.fresh("assessments", scope="equipment", equipment=machine)["failures"]

    def assert_whole(self):
        """Assert that nothing is lost or doubled, and that the figures come to equal a recompute from scratch."""
        stored = self.site.api.list("failures", **ALL)
        moments = [(failure["equipment"], datetime.fromisoformat(failure["occurred_at"])) for failure in stored]
        assert sorted(moments) == sorted(self.acknowledged)

        reached = self._figures()
        for machine, count in Counter(machine for machine, _ in self.acknowledged).items():
            assert reached["equipment", machine, "failures"] == reached["type", machine, "failures"] == count

        self.recompute_from_scratch()
        assert reached == pytest.approx(self._figures())

    def _figures(self):
        def look():
            assessments = self.site.api.list("assessments", **ALL)
            return not any(assessment["stale"] for assessment in assessments) and assessments

        return {
            (assessment["scope"], assessment["equipment"] or assessment["equipment_type"], *path): value
            for assessment in wait_until(look, "fresh figures")
            for path, value in _leaves(assessment)
            if path[0] not in ("id", "url", "computed_at")
        }


def _leaves(tree, path=()):
    if isinstance(tree, dict | list):
        for key, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from _leaves(branch, (*path, key))
    else:
        yield path, tree
