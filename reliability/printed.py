"""What the reliability app adds to the workshop's documents."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.core.printing import Block, Facts, Text
from equipment.models import Equipment
from reliability import wording
from reliability.models import Assessment, Scope
from reliability.reports.assessment import indicators


def machine_indicators(machine: Equipment) -> Iterator[Block]:
    if assessment := Assessment.objects.filter(scope=Scope.EQUIPMENT, equipment=machine).defer("lives").first():
        figures = indicators(assessment)
        yield Facts(_("Indicators"), [(f.label, f"{f.value} ({f.note})" if f.note else f.value) for f in figures])
        yield Text("", wording.headline(assessment))
