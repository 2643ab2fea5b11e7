"""Declares machines' earlier stays, the step that moves a machine, and the card that shows where it has been."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import registry
from cmms.core.access import PLANNERS, READERS, Access
from cmms.core.declarations import Action, Kind, Panel
from cmms.core.http import SignedInRequest
from cmms.core.models import Location
from cmms.core.serializers import CodeField, Input, RecordSerializer
from cmms.core.validators import plausible_year
from equipment.models import Equipment, Stay
from equipment.services import moves

STAYS_SHOWN = 20


class MoveSerializer(Input):
    location = CodeField(
        label=_("Location"),
        queryset=Location.objects.all(),
        required=False,
        allow_null=True,
        help_text=_("Its assemblies come along. Leave empty for the location of the machine that it is part of."),
    )
    parent = CodeField(  # type: ignore[assignment]  # DRF takes declared fields out of the class.
        label=_("Part of"),
        queryset=Equipment.objects.all(),
        required=False,
        allow_null=True,
        help_text=_("Leave empty if it stands alone."),
    )
    moved_at = serializers.DateTimeField(
        label=_("Moved"),
        required=False,
        validators=[plausible_year],
        help_text=_("Leave empty for now. Earlier costs, failures and downtime stay with the place that it leaves."),
    )
    is_correction = serializers.BooleanField(
        label=_("It did not move: this corrects a mistake"),
        default=False,
        help_text=_("Its records then count for the new place."),
    )


class RedateSerializer(Input):
    moved_at = serializers.DateTimeField(label=_("Moved"), validators=[plausible_year])


class StaySerializer(RecordSerializer):
    class Meta:
        model = Stay
        fields = ["id", "equipment", "location", "parent", "since", "until"]


@registry.register
class Stays(Kind[Stay]):
    """Where machines were before they moved. Records from before `until` count for that location and parent."""

    name = "stays"
    model = Stay
    access = Access(view=READERS)
    icon = "map-pin"
    intro = _("A stay appears here when a machine moves to another location or parent.")
    columns = ["until", "equipment", "location", "parent", "since"]
    filters = ["equipment", "location", "parent"]
    serializer = StaySerializer
    actions = [
        Action(
            name="redate",
            label=_("Change the date"),
            run=moves.redate,
            input=RedateSerializer,
            roles=PLANNERS,
            done=_("The move has its new date."),
            icon="calendar",
        ),
        Action(
            name="strike",
            label=_("It was never there"),
            run=moves.strike,
            input=Input,
            roles=PLANNERS,
            done=_("The stay is gone, and its records count for the place that came next."),
            icon="eraser",
            deletes=True,
            preview=Panel("strike", "", "equipment/strike_stay.html", lambda request, stay: {}),
        ),
    ]

    def home(self, record: Stay) -> str:
        return record.equipment.get_absolute_url()


def whereabouts(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    stays = list(machine.stays.as_rows(["location", "parent"])[:STAYS_SHOWN])
    return {"stays": stays, "is_cut": len(stays) == STAYS_SHOWN, "may_amend": request.user.role in PLANNERS}


machines = registry.kind_of(Equipment)
machines.actions = [
    *machines.actions,
    Action(
        name="move",
        label=_("Move"),
        run=moves.move,
        input=MoveSerializer,
        roles=PLANNERS,
        done=_("Its new place is recorded."),
        icon="map-pin",
        is_usual=False,
    ),
]
machines.cards.append(Panel("stays", "", "equipment/stays_card.html", whereabouts, READERS, order=70))
registry.kind_of(Stay).cards.append(Panel("stay", "", "equipment/stay.html", lambda request, stay: {}))
