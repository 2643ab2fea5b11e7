"""Reliability block diagram analysis: the availability of a system, by a Markov model or by simulation."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from cmms.core.charts import bar_chart
from cmms.core.display import NOTHING, hours, number, percent, rough_money
from cmms.core.serializers import Input
from reliability import engine
from reliability.engine.regions import Interval
from reliability.reports import Figure, Report, Table, between
from reliability.reports.trees import Node, draw_tree
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Rows

MOST_UNITS, HOURS_IN_A_YEAR = 200, 8760
# Limits on a simulation's size, in events. The first takes about a second.
AT_ONCE, MOST_WORK = 400_000, 200_000_000
KINDS = {"series": _("series"), "parallel": _("parallel"), "k-of-n": _("k of n"), "standby": _("standby")}


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string"}, {"type": "object"}]})
class Law(serializers.Field):
    """A law as usual, or as words such as “weibull 2.5 1000”, or the mean of an exponential."""

    def to_internal_value(self, data: Any) -> engine.Life:
        if not isinstance(data, dict):
            words = str(data).lower().replace(",", ".").split() or [""]
            family, *values = words if words[0] in engine.LAWS else ["exponential", *words]
            if len(values) > len(names := engine.LAWS[family][1]):
                raise serializers.ValidationError(gettext("Write a mean, or a law such as: weibull 2.5 1000."))
            data = {"family": family, **dict(zip(names, values, strict=False))}
        return inputs.LawSerializer().run_validation(data)


class BlockSerializer(Input):
    name = serializers.CharField(max_length=200)
    life = Law(required=False, help_text="A block without one is a group of those within it.")
    repair = Law(required=False)
    within = serializers.CharField(max_length=200, default="", help_text="Blocks that are within none are in series.")
    count = inputs.whole(None, MOST_UNITS, default=1)
    kind = serializers.ChoiceField(list(KINDS), default="series", help_text="How its units or its members combine.")
    needed = inputs.whole(None, MOST_UNITS, default=1, help_text="For k-of-n and standby.")
    spares = inputs.whole(None, 10**6, min_value=0, required=False)
    lead_time = inputs.Amount(default=0)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("life" in attrs) != ("repair" in attrs):
            raise serializers.ValidationError({"repair": gettext("A unit needs both a life and a repair time.")})
        return attrs


class Blocks(Rows):
    def cells(self, data: Any) -> list[list[Any]]:
        def words(law: Any) -> Any:
            return (
                " ".join(str(law[n]) for n in ("family", *engine.LAWS[law["family"]][1]) if n in law)
                if isinstance(law, dict)
                else law
            )

        return [[words(cell) for cell in row] for row in super().cells(data)]


SIMULATED = {"shown_when": "method simulation"}


class BlockDiagramInput(Input):
    blocks = Blocks(
        BlockSerializer,
        _("Blocks"),
        _(
            "Columns: name; life and repair in hours (a mean, or such as “weibull 2.5 1000”); and, if needed, count, "
            "kind (series, parallel, k-of-n, standby), needed, within (a group's name), spares, lead_time. Up to 200 "
            "units."
        ),
        2 * MOST_UNITS,
    )
    method = serializers.ChoiceField(
        [("markov", _("Markov model")), ("simulation", _("Simulation"))], label=_("Method"), default="markov"
    )
    crews = inputs.whole(_("Crews"), MOST_UNITS, required=False, help_text=_("Leave empty if no repair waits."))
    downtime_cost = inputs.Amount(_("Cost of an hour down"), default=0)
    horizon = inputs.Positive(_("Hours in a run"), default=HOURS_IN_A_YEAR, style=SIMULATED)
    runs = inputs.whole(_("Runs"), 100_000, min_value=2, default=100, style=SIMULATED)
    seed = inputs.whole(_("Seed"), 2**32, min_value=0, default=0, style=SIMULATED)
    confidence = inputs.confidence()


@dataclass(frozen=True)
class BlockLoss:
    """What the system would gain in a year if this block never failed."""

    name: str
    hours: float
    cost: float


@dataclass(frozen=True)
class LineAvailability:
    """Only a simulation has `bounds` and `stops_a_year`."""

    availability: float
    bounds: Interval | None
    hours_down_a_year: float
    stops_a_year: float | None
    blocks: list[BlockLoss]


class BlockDiagram(Analysis[LineAvailability]):
    name = "block-diagram"
    topic = Topic.SYSTEMS
    title = _("Block diagram")
    question = _("How available is this line, and which block costs most?")
    input = BlockDiagramInput
    example = {
        "blocks": [
            {"name": "Crusher", "life": "weibull 1.8 900", "repair": "lognormal 2 0.6"},
            {"name": "Pumps", "life": "600", "repair": "30", "count": 3, "kind": "k-of-n", "needed": 2},
            {
                "name": "Fans",
                "life": "weibull 2.5 2000",
                "repair": "8",
                "count": 2,
                "kind": "standby",
                "spares": 0,
                "lead_time": 400,
            },
        ],
        **{"method": "simulation", "crews": 1, "downtime_cost": 900},
    }

    @cached_property
    def within(self) -> dict[str, list[dict[str, Any]]]:
        rows, found = {row["name"]: row for row in self.given.blocks}, defaultdict(list)
        if sum(row["count"] for row in self.given.blocks if "life" in row) > MOST_UNITS:
            raise engine.BadData(gettext("A diagram can have %d units.") % MOST_UNITS)
        for index, row in enumerate(self.given.blocks):
            path = [row["name"]]
            while (parent := rows[path[-1]]["within"]) in rows and parent not in path and "life" not in rows[parent]:
                path.append(parent)
            if rows[row["name"]] is not row:
                raise engine.BadData(gettext("Another block is named “%s” too.") % row["name"], row=index)
            if parent:
                fault = gettext("“%s” lies within itself.") if parent in path else gettext("There is no group “%s”.")
                raise engine.BadData(fault % parent, row=index)
            found[row["within"]].append(row)
        return found

    def _group(self, row: dict[str, Any], units: list[engine.UnitKind]) -> engine.Group:
        members: list[Any]
        if "life" in row:
            members = list(range(len(units), len(units) + row["count"]))
            units += [
                engine.UnitKind(row["name"], row["life"], row["repair"], row.get("spares"), row["lead_time"])
            ] * row["count"]
        else:
            inner = (self._group(child, units) for child in self.within[row["name"]])
            members = [group.members[0] if len(group.members) == 1 else group for group in inner]
        needed = {"series": len(members), "parallel": 1}.get(row["kind"], row.get("needed", 1))
        if not 1 <= needed <= len(members):
            raise engine.BadData(gettext("“%s” needs more members than it has.") % row["name"])
        if row["kind"] == "standby" and not all(isinstance(member, int) for member in members):
            raise engine.BadData(gettext("The members of the standby group “%s” must be single units.") % row["name"])
        return engine.Group(needed, members, row["kind"] == "standby")

    @cached_property
    def system(self) -> engine.System:
        units: list[engine.UnitKind] = []
        return engine.System(self._group({"name": "", "kind": "series"}, units), units, self.given.crews)

    def is_long(self) -> bool:
        if self.given.method == "markov":
            return False
        work = engine.expected_events(self.system, self.given.horizon, self.given.runs)
        if not work <= MOST_WORK:
            raise engine.BadData(gettext("This would take over 200 million events. Give fewer runs, or shorter ones."))
        return work > AT_ONCE

    def compute(self) -> LineAvailability:
        given = self.given
        if given.method == "markov":
            found = engine.markov_availability(self.system)
        else:
            found = engine.simulate(
                self.system, given.horizon, given.runs, given.seed, given.confidence, self.on_progress
            )
        lost = sorted(
            ((name, HOURS_IN_A_YEAR * share) for name, share in found.losses.items()), key=lambda pair: -pair[1]
        )
        stops = None if found.stops is None else found.stops * HOURS_IN_A_YEAR / given.horizon
        blocks = [BlockLoss(name, down, down * given.downtime_cost) for name, down in lost]
        return LineAvailability(
            found.availability, found.bounds, HOURS_IN_A_YEAR * max(1 - found.availability, 0), stops, blocks
        )

    def _nodes(self, name: str) -> Iterator[Node]:
        for row in self.within[name]:
            size = row["count"] if "life" in row else len(self.within[row["name"]])
            needed = {"series": size, "parallel": 1}.get(row["kind"], row["needed"])
            note = f"{needed}/{size} {KINDS[row['kind']]}" if size > 1 else ""
            yield Node(row["name"], note, "block", list(self._nodes(row["name"])))

    def present(self, result: LineAvailability) -> Report:
        words = {"share": percent(result.availability, 2), "block": result.blocks[0].name}
        bounds = between(*(percent(edge, 2) for edge in result.bounds)) if result.bounds else ""
        rows = [
            [block.name, hours(block.hours), rough_money(block.cost) if block.cost else NOTHING]
            for block in result.blocks
        ]
        figures = [
            Figure(_("Availability"), words["share"], bounds),
            Figure(_("Down a year"), hours(result.hours_down_a_year)),
        ]
        return Report(
            gettext("It is available %(share)s of the time, and “%(block)s” costs most.") % words,
            [
                *figures,
                *([] if result.stops_a_year is None else [Figure(_("Stops a year"), number(result.stops_a_year))]),
            ],
            charts=[
                bar_chart(
                    _("Hours a year that each block costs"), {b.name: b.hours for b in result.blocks[:8]}, _("Hours")
                )
            ],
            drawings=[
                draw_tree(
                    _("The blocks"), Node(gettext("System"), str(KINDS["series"]), "block", list(self._nodes("")))
                )
            ],
            tables=[
                Table(
                    _("If a block never failed"),
                    [_("Block"), _("Hours gained"), _("Saving a year")],
                    rows,
                    text_columns=1,
                )
            ],
            method=[
                _(
                    "A unit goes on ageing while others stop the line, but not while it stands by. A repair leaves it "
                    "as good as new. The Markov model gives the long run from the means. A simulation starts with new "
                    "units."
                )
            ],
        )
