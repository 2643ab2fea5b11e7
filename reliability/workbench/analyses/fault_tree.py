from functools import cached_property
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.display import exact, number, percent
from cmms.core.serializers import Input
from reliability import engine
from reliability.reports import Figure, Report, Table
from reliability.reports.trees import Node, draw_tree
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.outlines import LONGEST_NAME, Events, Outline, tops_of

ROWS_SHOWN = 15


class FaultTreeInput(Input):
    gates = Outline(
        label=_("The tree"),
        help_text=_(
            "A gate's line ends in “: and”, “: or” or “: 2 of”. Indent its inputs. Up to 400 gates and 400 events."
        ),
    )
    events = Events(label=_("Events"), help_text=_("Columns: event, probability."))
    top = serializers.CharField(
        max_length=LONGEST_NAME,
        required=False,
        help_text="By default, the first gate that feeds no other.",
        style={"api_only": True},
    )


def _gate(kind: str, *inputs: str, **more: int) -> dict[str, Any]:
    return {"kind": kind, **more, "inputs": list(inputs)}


class FaultTree(Analysis[engine.SolvedTree]):
    name = "fault-tree"
    topic = Topic.RISK
    title = _("Fault tree")
    question = _("How likely is the top event?")
    input = FaultTreeInput
    example = {
        "gates": {
            "No flow": _gate("or", "Pipe bursts", "Too few trains"),
            "Too few trains": _gate("at-least", "Train A", "Train B", "Pump C", k=2),
            "Train A": _gate("or", "Pump A", "Supply"),
            "Train B": _gate("or", "Pump B", "Supply"),
        },
        "events": {"Pump A": 0.1, "Pump B": 0.1, "Pump C": 0.2, "Supply": 0.05, "Pipe bursts": 0.001},
    }

    @cached_property
    def gates(self) -> dict[str, engine.Gate]:
        return {
            name: engine.Gate({"or": 1, "and": len(gate["inputs"])}.get(gate["kind"]) or gate["k"], gate["inputs"])
            for name, gate in self.given.gates.items()
        }

    def compute(self) -> engine.SolvedTree:
        top = self.given.top or next(iter([*tops_of(self.given.gates), *self.gates]), "")
        return engine.solve_tree(top, self.gates, self.given.events)

    def _node(self, name: str, drawn: set[str]) -> Node:
        if name not in self.gates:
            return Node(name, number(self.given.events[name]), "event")
        if name in drawn:
            return Node(name, gettext("as above"), "transfer")
        drawn.add(name)
        gate = self.given.gates[name]
        sign = f"{gate['k']}/{len(gate['inputs'])}" if gate["kind"] == "at-least" else ""
        return Node(name, sign, gate["kind"], [self._node(child, drawn) for child in gate["inputs"]])

    def present(self, result: engine.SolvedTree) -> Report:
        words = {"top": result.top, "chance": number(result.probability), "event": result.importance[0].event}
        cut_sets = [
            [" + ".join(cut_set.events), number(cut_set.probability)] for cut_set in result.cut_sets[:ROWS_SHOWN]
        ]
        events = [
            [i.event, number(i.probability), number(i.birnbaum), percent(i.criticality)]
            for i in result.importance[:ROWS_SHOWN]
        ]
        return Report(
            gettext("“%(top)s” has a probability of %(chance)s, and “%(event)s” contributes most.") % words,
            [Figure(_("Probability"), words["chance"]), Figure(_("Minimal cut sets"), exact(result.cut_set_count))],
            drawings=[draw_tree(_("The tree"), self._node(result.top, set()))],
            tables=[
                Table(_("The likeliest cut sets"), [_("Events"), _("Probability")], cut_sets, text_columns=1),
                Table(
                    _("Importance"),
                    [_("Event"), _("Probability"), _("Birnbaum"), _("Share caused")],
                    events,
                    text_columns=1,
                ),
            ],
            method=[
                _(
                    "The result is exact, also where an event stands in several places. Different events are "
                    "independent."
                )
            ],
        )
