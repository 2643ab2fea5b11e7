from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.api.serializers import Input
from inventory.models import RemovalReason


class RemovalSerializer(Input):
    removed_at = serializers.DateTimeField(label=_("Removed"), default=timezone.now)
    removal_reason = serializers.ChoiceField(RemovalReason.choices, label=_("Why"))
    operating_hours = serializers.DecimalField(
        10, 2, label=_("Operating hours"), help_text=_("If known."), min_value=0, required=False
    )
    replaced = serializers.BooleanField(label=_("A new one was fitted in its place"), default=False)
