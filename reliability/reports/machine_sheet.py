"""The reliability figures on the printed machine sheet."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.core.printing import Block, Text
from equipment.models import Equipment
from reliability.assessments import wording
from reliability.models import Assessment, Scope
from reliability.reports.assessment import indicators
from reliability.reports.serialization import facts


def machine_indicators(machine: Equipment) -> Iterator[Block]:
    if assessment := Assessment.objects.filter(scope=Scope.EQUIPMENT, equipment=machine).defer("lives").first():
        yield facts(_("Indicators"), indicators(assessment))
        yield Text("", wording.headline(assessment))
