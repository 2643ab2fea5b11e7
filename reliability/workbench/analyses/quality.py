"""Quality function deployment: the house of quality."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.charts import bar_chart
from cmms.core.display import exact, number, percent
from cmms.core.serializers import Input
from reliability.reports import Report, Table
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Matrix, Names, Numbers

MOST = 60


class QualityFunctionInput(Input):
    needs = Names(_("Needs"), _("One a line. Up to 60."), MOST, required=False)
    importance = Numbers(_("Importance of each need"), _("On any scale."), MOST, child=inputs.Amount())
    characteristics = Names(_("Characteristics"), _("One a line. Up to 60."), MOST, required=False)
    relations = Matrix(_("Relations"), _("A row for each need, a column for each characteristic: 0, 1, 3 or 9."), MOST)
    competitors = Names(_("Machines compared"), _("One a line."), MOST, required=False)
    ratings = Matrix(
        _("How well each meets the needs"), _("A row for each need, a column for each machine."), MOST, required=False
    )
    correlations = Matrix(
        _("Correlations"),
        _("Between characteristics: above 0 if they help each other, below if they conflict."),
        MOST,
        required=False,
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        needs, width = len(attrs["importance"]), len(attrs["relations"][0])
        machines = len(attrs["ratings"][0]) if "ratings" in attrs else 0
        sizes = {
            "needs": needs,
            "relations": needs,
            "ratings": needs,
            "characteristics": width,
            "correlations": width,
            "competitors": machines,
        }
        for name, size in sizes.items():
            if len(attrs.get(name, range(size))) != size or (
                name == "correlations" and name in attrs and len(attrs[name][0]) != size
            ):
                raise serializers.ValidationError(
                    {name: gettext("It must have %d entries, to match the others.") % size}
                )
        for place, row in enumerate(attrs["relations"], 1):
            if not set(row) <= {0, 1, 3, 9}:
                raise serializers.ValidationError(
                    {"relations": gettext("Row %d holds something other than 0, 1, 3 or 9.") % place}
                )
        for name in ("needs", "characteristics", "competitors"):
            attrs.setdefault(name, [str(place) for place in range(1, sizes[name] + 1)])
        return attrs


@dataclass(frozen=True)
class HouseOfQuality:
    """By characteristic, in their order. `scores` is by competitor: its ratings, weighted by importance."""

    technical_importance: list[float]
    shares: list[float]
    ranks: list[int]
    scores: list[float]
    conflicts: list[list[str]]


class QualityFunction(Analysis[HouseOfQuality]):
    name = "quality-function"
    topic = Topic.FUTURE
    title = _("House of quality")
    question = _("What should the next machine be like?")
    input = QualityFunctionInput
    example = {
        "needs": ["Seldom stops", "Quick to repair", "Cheap to run"],
        "importance": [10, 7, 5],
        "characteristics": ["Bearing size", "Modular build", "Motor efficiency", "Mass"],
        "relations": [[9, 1, 1, 3], [0, 9, 0, 3], [1, 3, 9, 1]],
        "competitors": ["Ours", "Offer A"],
        "ratings": [[3, 4], [2, 4], [4, 3]],
        "correlations": [[0, 0, 0, -1], [0, 0, 0, 0], [0, 0, 0, 1], [-1, 0, 1, 0]],
    }

    def compute(self) -> HouseOfQuality:
        given, weights = self.given, np.array(self.given.importance)
        totals, names = weights @ np.array(given.relations), given.characteristics
        scores = weights @ np.array(given.ratings) / (weights.sum() or 1) if given.ratings else np.zeros(0)
        opposed = np.array(given.correlations or [[0]]) < 0
        conflicts = [[names[one], names[other]] for one, other in np.argwhere(np.triu(opposed | opposed.T, 1))]
        ranks = [1 + int(np.sum(totals > total)) for total in totals]
        return HouseOfQuality(
            totals.tolist(), (totals / (totals.sum() or 1)).tolist(), ranks, scores.tolist(), conflicts
        )

    def present(self, result: HouseOfQuality) -> Report:
        given, names = self.given, self.given.characteristics
        rows = [
            [n, number(w), *(exact(c) if c else "" for c in row)]
            for n, w, row in zip(given.needs, given.importance, given.relations, strict=True)
        ]
        sums = {_("Technical importance"): map(number, result.technical_importance), _("Rank"): map(str, result.ranks)}
        rows += [[label, "", *values] for label, values in sums.items()]
        shades = [[0, 0, *(cell / 9 for cell in row)] for row in given.relations]
        tables = [Table(_("The house"), [_("Need"), _("Importance"), *names], rows, len(rows) - 2, 1, shades)]
        if given.correlations:
            signs = [
                [name, *("+" if c > 0 else "-" if c else "" for c in row)]
                for name, row in zip(names, given.correlations, strict=True)
            ]
            tables.append(Table(_("Correlations"), [_("Characteristic"), *names], signs, text_columns=1))
        if given.ratings:
            rated = [
                [need, *map(number, row)]
                for need, row in zip([*given.needs, _("Weighted")], [*given.ratings, result.scores], strict=True)
            ]
            tables.append(Table(_("Machines compared"), [_("Need"), *given.competitors], rated, len(rated) - 1, 1))
        best = result.ranks.index(1)
        ranked = sorted(zip(names, result.technical_importance, strict=True), key=lambda pair: -pair[1])
        words = {"name": names[best], "share": percent(result.shares[best], 0)}
        return Report(
            gettext("“%(name)s” matters most, with %(share)s of the technical importance.") % words,
            warnings=[
                gettext("“%(one)s” conflicts with “%(other)s”.") % {"one": a, "other": b}
                for a, b in result.conflicts[:10]
            ],
            charts=[bar_chart(_("Technical importance"), dict(ranked[:10]), "")],
            tables=tables,
        )
