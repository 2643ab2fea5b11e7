from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.core import registry
from cmms.core.access import READERS
from cmms.core.api.routes import Route, whole_list
from cmms.core.api.schema import page_of
from cmms.core.serializers import Input
from workorders.counter import scanning


class ScanQuery(Input):
    code = serializers.CharField(max_length=scanning.LONGEST_CODE, help_text="A code, or the content of a QR code.")


class ScannedSerializer(serializers.Serializer):
    kind = serializers.SerializerMethodField(help_text="The name of the record's route.")
    id = serializers.IntegerField(source="pk")
    name = serializers.CharField(source="__str__")

    def get_kind(self, record: scanning.Scanned) -> str:
        return registry.kind_of(type(record)).name


class ScanRoute(Route):
    roles = READERS

    @extend_schema(parameters=[ScanQuery], responses=page_of(ScannedSerializer))
    def get(self, request: Request) -> Response:
        """The parts, bins, work orders and purchase orders that a scanned code names."""
        return whole_list(ScannedSerializer, scanning.find(self.query(ScanQuery)["code"], self.request.user))
