from collections.abc import Iterator
from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.core.api import idempotency
from cmms.core.api.routes import Route
from cmms.tabular.listings.choosing import choose
from cmms.tabular.listings.listing import LISTINGS, Choice, Listing


class StoredSerializer(serializers.Serializer):
    stored = serializers.ListField(child=serializers.CharField(), help_text="The codes of the records stored.")


def _rows_route(listing: Listing) -> URLPattern:
    answer = inline_serializer(
        f"{listing.row.__name__.removesuffix('Serializer')}List",
        {"results": listing.row(many=True), "next": serializers.URLField(allow_null=True)},
    )

    class Rows(Route):
        roles = listing.roles

        @extend_schema(
            parameters=[listing.query] if listing.query._declared_fields else [],
            responses=answer,
            description=listing.intro,
        )
        def get(self, request: Request) -> Response:
            rows = listing.rows(request.user, **self.validated(listing.query, request.query_params.dict()))
            return Response({"results": listing.row(rows, many=True).data, "next": None})

    return path(f"{listing.name}/", Rows.as_view(), name=listing.name)


def _choice_route(listing: Listing, choice: Choice) -> URLPattern:
    codes = serializers.ListField(child=serializers.CharField(), max_length=10_000)
    given: Any = type(f"{choice.name.title()}PartsSerializer", (choice.input,), {"parts": codes})

    class Chosen(Route):
        roles = choice.roles

        @extend_schema(request=given, responses=StoredSerializer, parameters=[idempotency.PARAMETER])
        def post(self, request: Request) -> Response:
            def act() -> Response:
                values = self.validated(given, request.data)
                stored: Any = choose(listing, choice, values.pop("parts"), by=self.request.user, **values)
                return Response({"stored": [record.natural_code for record in stored]})

            return idempotency.answer_once(request, act)

    return path(f"{listing.name}/{choice.name}/", Chosen.as_view(), name=f"{listing.name}-{choice.name}")


def listing_routes() -> Iterator[URLPattern]:
    for listing in LISTINGS.values():
        yield _rows_route(listing)
        if listing.choice:
            yield _choice_route(listing, listing.choice)
