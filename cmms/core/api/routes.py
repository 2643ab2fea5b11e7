"""Base classes for API routes outside the standard record routes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.core.paginator import Page
from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from cmms.core import registry
from cmms.core.access import NOBODY, Roles
from cmms.core.api import preconditions
from cmms.core.declarations import Kind
from cmms.core.models import Listed, User


class Route(APIView):
    """An API route that belongs to no kind of record. It is closed to every role that it does not name."""

    request: Any
    roles: Roles = NOBODY

    def permitted_roles(self) -> Roles:
        return self.roles

    def validated(self, serializer: type[serializers.Serializer], data: Any) -> dict[str, Any]:
        given = serializer(data=data, context={"user": self.request.user})
        given.is_valid(raise_exception=True)
        return given.validated_data

    def query(self, serializer: type[serializers.Serializer]) -> dict[str, Any]:
        return self.validated(serializer, self.request.query_params.dict())

    def record(self, model: type[Listed]) -> Any:
        """The record that the URL names."""
        return get_object_or_404(registry.kind_of(model).queryset(self.request.user), pk=self.kwargs["pk"])


class SettingsRoute(Route):
    """GET and PATCH of a record that the site has one of, with an `ETag` like any other record's."""

    model: type[Listed]
    gives_etag = True

    @property
    def takes_if_match(self) -> bool:
        return self.request.method == "PATCH"

    def shown(self) -> dict[str, Any]:
        raise NotImplementedError

    def answer(self) -> Response:
        shown = self.shown()
        return Response(shown, headers={"ETag": preconditions.etag(shown)})

    @contextmanager
    def unless_outdated(self) -> Iterator[None]:
        with transaction.atomic():
            if preconditions.is_conditional(self.request):
                list(self.model.objects.select_for_update(no_key=True).values("pk"))
                preconditions.check(self.request, self.shown())
            yield


class AnyKindRoute(Route):
    """One route for many kinds of record, whose address names the kind."""

    verb = "view"

    @staticmethod
    def serves(kind: Kind[Any]) -> bool:
        return True

    @classmethod
    def kind_parameter(cls) -> OpenApiParameter:
        names = [name for name, kind in registry.kinds.items() if cls.serves(kind)]
        return OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=names)

    @cached_property
    def named_kind(self) -> Kind[Any]:
        if not (kind := registry.kinds.get(self.kwargs["kind"])) or not self.serves(kind):
            raise Http404
        return kind

    def permitted_roles(self) -> Roles:
        return getattr(self.named_kind.access, self.verb)


def filtered_rows(kind: Kind[Any], user: User, parameters: Any) -> Any:
    """The records that match a list's filters. An invalid filter is refused."""
    filterset = kind.filtered(user, parameters)
    if not filterset.is_valid():
        raise serializers.ValidationError(filterset.errors)
    return filterset.rows


def whole_list(row: type[serializers.Serializer], rows: Sequence[Any]) -> Response:
    return Response({"results": row(rows, many=True).data, "next": None})


def one_page(row: type[serializers.Serializer], rows: Sequence[Any], page: Page, request: Request) -> Response:
    """The rows of a numbered page, with the address of the next."""
    url = request.build_absolute_uri()
    following = replace_query_param(url, "page", page.next_page_number()) if page.has_next() else None
    return Response({"results": row(rows, many=True).data, "next": following})
