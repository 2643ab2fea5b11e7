"""Narrows an assessment's lives to those behind a finding."""

from datetime import date
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.models import Location
from cmms.core.serializers import CodeField, Input
from cmms.core.validators import plausible_year
from cmms.core.wall_clock import midnight
from equipment.models import Equipment, FailureMode
from equipment.operation import to_hours
from reliability.assessments.lives import Rows


class LifeFilters(Input):
    failed_within = serializers.FloatField(label=_("Failed within"), min_value=0, required=False)
    longer_than = serializers.FloatField(label=_("Longer than"), min_value=0, required=False)
    since = serializers.DateField(label=_("Ended since"), required=False, validators=[plausible_year])
    patched = serializers.BooleanField(label=_("Begun at an age above zero"), required=False)
    location = CodeField(label=_("Location"), queryset=Location.objects.all(), required=False)
    equipment = CodeField(label=_("Machine"), queryset=Equipment.objects.all(), required=False)
    mode = CodeField(label=_("Failure mode"), queryset=FailureMode.objects.all(), required=False)


def narrowed(
    lives: Rows,
    *,
    failed_within: float | None = None,
    longer_than: float | None = None,
    since: date | None = None,
    patched: bool = False,
    location: Location | None = None,
    equipment: Equipment | None = None,
    mode: FailureMode | None = None,
) -> Rows:
    keep: Any = lives["entry"] > 0 if patched else np.ones(len(lives), bool)
    if failed_within is not None:
        keep &= lives["failed"] & (lives["time"] - lives["entry"] <= failed_within)
    if longer_than is not None:
        keep &= lives["time"] > longer_than
    if since:
        keep &= lives["ended"] >= to_hours(midnight(since))
    if location:
        there = Equipment.objects.filter(location__in=Location.objects.ids_within([location.pk]))
        keep &= np.isin(lives["equipment"], list(there.values_list("pk", flat=True)))
    if equipment:
        keep &= lives["equipment"] == equipment.pk
    if mode:
        keep &= lives["mode"] == mode.pk
    return lives[keep]
