"""Finding records: in every kind at once, among the choices of a field, and in the log of changes."""

from itertools import chain
from typing import Any

from django.core.exceptions import PermissionDenied
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.response import Response

from cmms.core import audit, registry, searching
from cmms.core.access import EVERYONE
from cmms.core.api.pagination import Pagination
from cmms.core.api.records import HistoryEntrySerializer
from cmms.core.api.routes import AnyKindRoute, Route, whole_list
from cmms.core.api.schema import page_of
from cmms.core.declarations import Kind
from cmms.core.forms import Picker
from cmms.core.serializers import Input
from cmms.core.validators import plausible_year
from cmms.core.views.records import may_read_changes
from cmms.core.views.site import SHOWN_OF_A_KIND


class WordsQuery(Input):
    q = serializers.CharField(max_length=200, allow_blank=True, default="")


class FoundSerializer(serializers.Serializer):
    kind = serializers.SerializerMethodField(help_text="The name of its route.")
    id = serializers.IntegerField()
    code = serializers.CharField(source="natural_code")
    text = serializers.CharField(source="__str__")

    def get_kind(self, record: Any) -> str:
        return registry.kind_of(type(record)).name


FOUND = page_of(FoundSerializer)


class Search(Route):
    roles = EVERYONE

    @extend_schema(parameters=[WordsQuery], responses=FOUND)
    def get(self, request: Any) -> Response:
        """Finds any code or name: the records that have this very code, then the first few of each kind."""
        text, user = self.query(WordsQuery)["q"], request.user
        exact, others = searching.known_as(user, text), searching.containing(user, text, SHOWN_OF_A_KIND)
        groups = [searching.records_of(kind, ids) for kind, ids in (*exact.items(), *others.items())]
        return whole_list(FoundSerializer, list(dict.fromkeys(chain(*groups))))


class EnteredKindRoute(AnyKindRoute):
    @staticmethod
    def serves(kind: Kind[Any]) -> bool:
        return kind.is_entered


class Choices(EnteredKindRoute):
    verb = "pick"

    @extend_schema(parameters=[EnteredKindRoute.kind_parameter(), WordsQuery], responses=FOUND)
    def get(self, request: Any, kind: str) -> Response:
        """The first 100 records that a field may name. A planner may choose users, although not list them."""
        found = self.named_kind.choices(request.user).search(self.query(WordsQuery)["q"])
        return whole_list(FoundSerializer, self.named_kind.current(found)[: Picker.SHOWN])


class ChangesQuery(serializers.Serializer):
    since = serializers.DateTimeField(required=False, validators=[plausible_year])
    event = serializers.ChoiceField(list(audit.EVENT_LABELS), required=False)


class LoggedChangeSerializer(HistoryEntrySerializer):
    record_id = serializers.IntegerField()
    code = serializers.CharField()


class ChangesPagination(Pagination):
    ordering = "history_id"
    since_query_param = "since"


@extend_schema_view(get=extend_schema(parameters=[EnteredKindRoute.kind_parameter(), ChangesQuery]))
class Changes(EnteredKindRoute, generics.ListAPIView):
    """Every change to the records of a kind, deletions included, oldest first. For managers of the whole plant."""

    serializer_class = LoggedChangeSerializer
    pagination_class = ChangesPagination

    def list(self, request: Any, *args: Any, **kwargs: Any) -> Response:
        kind, query = self.named_kind, self.query(ChangesQuery)
        if not may_read_changes(kind, request.user):
            raise PermissionDenied
        versions = audit.versions(kind.model)
        if "since" in query:
            versions = versions.filter(history_date__gte=query["since"])
        if "event" in query:
            versions = versions.filter(history_type__in=[m for m, e in audit.EVENTS.items() if e == query["event"]])
        entries = audit.entries(kind.model, self.paginate_queryset(versions) or [])
        return self.get_paginated_response(LoggedChangeSerializer(entries, many=True).data)
