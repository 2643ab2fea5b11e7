from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from cmms.core.access import STAFF, Roles
from cmms.core.api import idempotency
from cmms.core.api.parsers import BoundedJSONParser
from cmms.core.api.records import KindViewSet
from cmms.core.serializers import BoundedDict, BoundedList, CodeField, Input
from cmms.tabular.importing.job import RECORDS_END
from cmms.tabular.models import Import
from cmms.tabular.readers.dates import DATE_ORDER
from cmms.tabular.readers.numbers import DECIMAL_MARK
from cmms.tabular.units import SECONDS_IN
from cmms.tabular.wizard import services
from cmms.tabular.wizard.pages import refused_rows_response


def _texts(**options: Any) -> BoundedDict:
    return BoundedDict(child=serializers.CharField(allow_blank=True), **options)


class ImportOptionsSerializer(Input):
    mapping = _texts(required=False, help_text="By field, its column.")
    constants = _texts(required=False, help_text="By field, its value wherever the file gives none.")
    where = BoundedDict(
        child=BoundedList(child=serializers.CharField(allow_blank=True)),
        required=False,
        help_text="By column, the values of which a row must hold one.",
    )
    values = BoundedDict(child=_texts(), required=False, help_text="By field, what each value stands for.")
    units = BoundedDict(
        child=serializers.ChoiceField(list(SECONDS_IN)), required=False, help_text="By field, the unit of a duration."
    )
    records_end = serializers.ChoiceField(
        RECORDS_END, required=False, help_text="Until when the machines that the import creates were observed."
    )
    guess_columns = serializers.BooleanField(required=False)
    create_missing = serializers.BooleanField(required=False)
    sheet = serializers.CharField(required=False)
    encoding = serializers.CharField(required=False)
    header_line = serializers.IntegerField(required=False, min_value=0, help_text="0 if there is no header.")
    dates = serializers.ChoiceField(DATE_ORDER.ways, required=False)
    decimal = serializers.ChoiceField(DECIMAL_MARK.ways, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        names = [name for value in attrs.values() if isinstance(value, dict) for name in value]
        names += [name for meanings in attrs.get("values", {}).values() for name in meanings]
        BoundedList(child=serializers.CharField(allow_blank=True)).run_validation(names)
        return attrs


class ImportSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(source="kind_name")
    progress = serializers.FloatField()
    created_by = CodeField(read_only=True, allow_null=True)

    class Meta:
        model = Import
        fields = ["id", "name", "kind", "stage", "progress", "options", "report", "error", "created_at", "created_by"]


class UploadSerializer(Input):
    file = serializers.FileField()
    kind = serializers.CharField(required=False, help_text="A route's name. By default it is guessed.")


class ImportCheckSerializer(Input):
    kind = serializers.CharField(required=False)
    options = ImportOptionsSerializer(required=False)


class ImportViewSet(viewsets.ReadOnlyModelViewSet):
    """Upload a file, check it, then confirm. The worker takes each step: ask for the import until its stage changes."""

    request: Any
    queryset = Import.objects.none()
    serializer_class = ImportSerializer
    lookup_value_regex = KindViewSet.lookup_value_regex
    parser_classes = [BoundedJSONParser, MultiPartParser]

    def permitted_roles(self) -> Roles:
        return STAFF

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return Import.objects.visible_to(self.request.user).select_related("created_by").defer("journal")

    def _answer(self, job: Import, code: int = status.HTTP_202_ACCEPTED) -> Response:
        return Response(ImportSerializer(self.get_queryset().get(pk=job.pk)).data, code)

    @extend_schema(
        request={"multipart/form-data": UploadSerializer},
        responses={201: ImportSerializer},
        parameters=[idempotency.PARAMETER],
    )
    def create(self, request: Any) -> Response:
        given = UploadSerializer(data=request.data)
        given.is_valid(raise_exception=True)

        def act() -> Response:
            job = services.receive(given.validated_data["file"], given.validated_data.get("kind", ""), by=request.user)
            return self._answer(job, status.HTTP_201_CREATED)

        return idempotency.answer_once(request, act)

    @extend_schema(request=ImportCheckSerializer, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"], parser_classes=[BoundedJSONParser])
    def check(self, request: Any, pk: str) -> Response:
        """Try the import, with other options if they are given, and store nothing."""
        job, given = self.get_object(), ImportCheckSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        chosen = {"kind": job.kind_name, "options": job.options, **given.validated_data}
        services.set_up(job, chosen["kind"], chosen["options"], by=request.user)
        services.check(job, by=request.user)
        return self._answer(job)

    @extend_schema(request=None, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def confirm(self, request: Any, pk: str) -> Response:
        """Import the rows that the check found sound."""
        services.confirm(job := self.get_object(), by=request.user)
        return self._answer(job)

    @extend_schema(request=None, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def undo(self, request: Any, pk: str) -> Response:
        """Take the import back. If something depends on it, `error` says what."""
        services.undo(job := self.get_object(), by=request.user)
        return self._answer(job)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True)
    def refused(self, request: Any, pk: str) -> Any:
        """The refused rows, with their reasons."""
        return refused_rows_response(self.get_object())
