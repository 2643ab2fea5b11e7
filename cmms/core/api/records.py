"""The API routes that every kind of record has."""

from typing import Any

from django.db import transaction
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from cmms.core import audit
from cmms.core.access import EVERYONE, READERS, Roles
from cmms.core.api import idempotency, preconditions
from cmms.core.api.rehearsals import rehearsed_route
from cmms.core.batches import lock_rows
from cmms.core.declarations import Action, Kind
from cmms.core.models import Attachment, Listed, Record
from cmms.core.serializers import CodeField
from cmms.core.services import attachments
from cmms.core.views.attachments import file_response

VERBS = {"create": "add", "update": "change", "partial_update": "change", "destroy": "delete", "attach": "attach"}


class FieldChangeSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class HistoryEntrySerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    by = CodeField(read_only=True, allow_null=True)
    event = serializers.ChoiceField(list(audit.EVENT_LABELS))
    reason = serializers.CharField()
    changes = FieldChangeSerializer(many=True)
    account = serializers.ListField(child=serializers.CharField(), help_text="For a merge: what it moved and settled.")


class AttachmentSerializer(serializers.ModelSerializer):
    created_by = CodeField(read_only=True, allow_null=True)
    url = serializers.SerializerMethodField()
    file = serializers.FileField(write_only=True)

    class Meta:
        model = Attachment
        fields = ["id", "name", "size", "url", "file", "created_at", "created_by"]
        read_only_fields = ["name", "size"]

    def get_url(self, attachment: Attachment) -> str:
        return reverse("api:attachments-detail", [attachment.pk], request=self.context["request"])


class HistorySerializer(serializers.Serializer):
    results = HistoryEntrySerializer(many=True)
    next = serializers.URLField(allow_null=True)


class Filters(DjangoFilterBackend):
    def get_filterset_kwargs(self, request: Request, queryset: Any, view: Any) -> dict[str, Any]:
        return {"data": request.query_params, "queryset": queryset, "user": request.user}


class KindViewSet(viewsets.ReadOnlyModelViewSet):
    kind: Kind[Any]
    request: Any
    filter_backends = [Filters]
    lookup_value_regex = r"[0-9]{1,18}"

    def permitted_roles(self) -> Roles:
        if step := next((step for step in self.kind.actions if step.name == self.action), None):
            return self.kind.action_roles()[step.name]
        roles = getattr(self.kind.access, VERBS.get(self.action, "view"))
        return roles & READERS if self.action == "history" else roles

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.kind.model.objects.none()
        records = self.kind.queryset(self.request.user)
        return self.kind.rows(records, self.kind.serializer_class.Meta.fields) if self.action == "list" else records

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "user": self.request.user}

    def locked_object(self) -> Any:
        """Fetch the record under a row lock, so that concurrent requests queue instead of conflicting.

        `If-Match` is checked under that lock.
        """
        lock_rows(self.kind.model, [int(self.kwargs["pk"])])
        record = self.get_object()
        if preconditions.is_conditional(self.request):
            preconditions.check(self.request, self.get_serializer(record).data)
        return record

    def expected_object(self) -> Any:
        """For a service that takes its own locks, in its own order: the record is locked only to check `If-Match`."""
        return self.locked_object() if preconditions.is_conditional(self.request) else self.get_object()

    @property
    def takes_if_match(self) -> bool:
        return self.action in ("update", "partial_update", "destroy", *(step.name for step in self.kind.actions))

    @property
    def gives_etag(self) -> bool:
        steps = (step.name for step in self.kind.actions if not step.is_rehearsed and not step.deletes)
        return self.action in ("retrieve", "create", "update", "partial_update", *steps)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Response:
        # From the answer itself, so that one which an Idempotency-Key repeats has the tag that it had.
        if status.is_success(response.status_code) and self.gives_etag and "id" in response.data:
            response["ETag"] = preconditions.etag(response.data)
        return super().finalize_response(request, response, *args, **kwargs)

    def answer(self, record: Listed, code: int = status.HTTP_200_OK, serializer: Any = None) -> Response:
        """The record as a later GET would give it. The `serializer` that read the request has its fields ready."""
        stored = self.kind.rows(self.get_queryset(), self.kind.serializer_class.Meta.fields).get(pk=record.pk)
        stored.secret = getattr(record, "secret", None)
        return Response((serializer or self.get_serializer(stored)).to_representation(stored), code)


class RecordViewSet(KindViewSet):
    @extend_schema(responses=HistorySerializer)
    @action(detail=True, filter_backends=[])
    def history(self, request: Request, pk: str) -> Response:
        """Who changed what: the latest 200 changes, newest first."""
        return Response(HistorySerializer({"results": audit.history_of(self.get_object()), "next": None}).data)

    @extend_schema(responses=AttachmentSerializer(many=True))
    @action(detail=True, filter_backends=[], parser_classes=[MultiPartParser])
    def attachments(self, request: Request, pk: str) -> Response:
        """The record's files."""
        page = self.paginate_queryset(attachments.on(self.get_object()))
        return self.get_paginated_response(AttachmentSerializer(page, many=True, context={"request": request}).data)

    @extend_schema(
        request=AttachmentSerializer, responses={201: AttachmentSerializer}, parameters=[idempotency.PARAMETER]
    )
    @attachments.mapping.post
    def attach(self, request: Request, pk: str) -> Response:
        """Add one file to the record."""
        record, uploads = self.get_object(), request.FILES.getlist("file")
        if len(uploads) > 1:
            raise serializers.ValidationError({"file": ["Send one file at a time."]})

        def act() -> Response:
            [added] = attachments.attach(record, uploads, by=self.request.user)
            return Response(AttachmentSerializer(added, context={"request": request}).data, status.HTTP_201_CREATED)

        return idempotency.answer_once(request, act)


class Creates(KindViewSet):
    @extend_schema(parameters=[idempotency.PARAMETER])
    def create(self, request: Request) -> Response:
        """Add a record. Where the schema allows a list of them, it is stored whole or not at all."""

        def act() -> Response:
            if isinstance(request.data, list) and request.data and self.kind.takes_lists:
                return Response(self.kind.add_many(request.data, self.request.user), status.HTTP_201_CREATED)
            given = self.get_serializer(data=request.data)
            given.is_valid(raise_exception=True)
            return self.answer(given.save(), status.HTTP_201_CREATED, given)

        return idempotency.answer_once(request, act)


class Updates(mixins.UpdateModelMixin, KindViewSet):
    def update(self, request: Request, *args: Any, partial: bool = False, **kwargs: Any) -> Response:
        with transaction.atomic():
            given = self.get_serializer(self.locked_object(), data=request.data, partial=partial)
            given.is_valid(raise_exception=True)
            return self.answer(given.save(), serializer=given)


class Deletes(mixins.DestroyModelMixin, KindViewSet):
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with transaction.atomic():
            self.perform_destroy(self.expected_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    def perform_destroy(self, instance: Record) -> None:
        self.kind.service.delete(instance, by=self.request.user)


def _action_route(kind: Kind[Any], step: Action) -> Any:
    def route(self: KindViewSet, request: Request, pk: str) -> Response:
        def act() -> Response:
            record = self.locked_object()
            given = step.input(data=request.data, context={"user": request.user, "record": record})
            given.is_valid(raise_exception=True)
            step.run(record, **given.validated_data, by=request.user)
            return Response(status=status.HTTP_204_NO_CONTENT) if step.deletes else self.answer(record)

        return idempotency.answer_once(request, act)

    route.__name__, route.__doc__ = step.name, step.run.__doc__
    answer = {204: None} if step.deletes else kind.serializer_class
    describe = extend_schema(request=step.input, responses=answer, parameters=[idempotency.PARAMETER])
    return describe(action(["post"], detail=True, filter_backends=[])(route))


def viewset_for(kind: Kind[Any]) -> type[KindViewSet]:
    """Build a kind's viewset. A route that no role may use is left out, and answers 405."""
    writes = {Creates: kind.access.add, Updates: kind.access.change, Deletes: kind.access.delete}
    bases = (*(mixin for mixin, roles in writes.items() if roles), RecordViewSet if kind.is_entered else KindViewSet)
    members = {
        "__doc__": kind.__doc__ or str(kind.title),
        "kind": kind,
        "serializer_class": kind.serializer_class,
        "filterset_class": kind.filterset_class,
        **{
            step.name: rehearsed_route(step) if step.is_rehearsed else _action_route(kind, step)
            for step in kind.actions
        },
    }
    return type(f"{kind.model.__name__}ViewSet", bases, members)


@extend_schema_view(
    retrieve=extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY}),
    destroy=extend_schema(responses={204: None}),
)
class AttachmentViewSet(viewsets.GenericViewSet):
    """The content of a file on a record."""

    request: Any
    queryset = Attachment.objects.none()
    lookup_value_regex = KindViewSet.lookup_value_regex

    def permitted_roles(self) -> Roles:
        return EVERYONE

    def retrieve(self, request: Request, pk: str) -> Any:
        attachment, _record = attachments.find(int(pk), self.request.user)
        return file_response(attachment)

    def destroy(self, request: Request, pk: str) -> Response:
        attachments.remove(*attachments.find(int(pk), self.request.user), by=self.request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)
