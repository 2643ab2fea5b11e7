from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import registry
from cmms.core.access import PLANNERS, READERS, Access
from cmms.core.declarations import Action, Kind, Section, Tool
from cmms.core.display import badge
from cmms.core.filters import LocationFilter, RecordFilterSet, YesNoFilter
from cmms.core.menus import Menu
from cmms.core.serializers import Input, RecordSerializer
from workorders.models import Duty, PublicLabel
from workorders.reporting import duties, public


@registry.register
class Duties(Kind[Duty]):
    """Who is told of breakdowns, and when."""

    name = "duties"
    model = Duty
    service = duties.duties
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "phone-call"
    menu = Menu.WORK
    intro = _("Say who is on duty. While nobody is, every technician is told of a breakdown.")
    sections = [Section("", ("person", "starts_at", "ends_at", "note"))]
    columns = ["person", "starts_at", "ends_at", "note"]
    filters = ["person"]


class PublicLabelFilterSet(RecordFilterSet):
    location = LocationFilter("equipment__location")
    is_active = YesNoFilter("revoked_at", "isnull", label=_("Active"))


class PublicLabelSerializer(RecordSerializer):
    revoked_at = serializers.DateTimeField(read_only=True, allow_null=True)
    report_path = serializers.CharField(read_only=True, help_text="The address that the label opens.")


@registry.register
class PublicLabels(Kind[PublicLabel]):
    """Labels with which anyone may report on a machine, where the site allows it."""

    name = "public-labels"
    model = PublicLabel
    service = public.public_labels
    access = Access(view=PLANNERS, add=PLANNERS, delete=PLANNERS)
    icon = "qr-code"
    menu = Menu.PLANT if settings.PUBLIC_REPORTS else None
    intro = _("Add and print a label for each machine on which anyone may report without signing in.")
    sections = [Section("", ("equipment", "note"))]
    columns = ["equipment", "note", "created_at", "revoked_at"]
    filters = ["equipment"]
    actions = [
        Action(
            name="revoke",
            label=_("Revoke"),
            run=public.revoke,
            input=Input,
            roles=PLANNERS,
            done=_("This label is revoked."),
            offered=lambda label: not label.revoked_at,
            icon="ban",
            is_usual=False,
        )
    ]
    filterset = PublicLabelFilterSet
    serializer = PublicLabelSerializer

    def status(self, record: PublicLabel) -> str:
        if record.revoked_at:
            return badge(gettext("Revoked"), "bad")
        return "" if settings.PUBLIC_REPORTS else badge(gettext("Public reports are switched off"), "bad")


def _print_url(request: Any, label: PublicLabel | None) -> str:
    if label:
        return "" if label.revoked_at else reverse("public-label-sheet", args=[label.pk])
    return f"{reverse('public-label-sheet')}?{request.GET.urlencode()}&is_active=true"


registry.kind_of(PublicLabel).tools.append(Tool(_("Print labels"), "qr-code", _print_url, PLANNERS))
