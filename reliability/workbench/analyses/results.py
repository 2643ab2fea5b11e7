"""The serializer of a result, made from its dataclass, so that the schema cannot drift from the answer."""

import dataclasses
from collections.abc import Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from rest_framework import serializers

from reliability.engine import Life
from reliability.engine.checks import FloatArray
from reliability.workbench.analyses.inputs import LawSerializer, Number

PLAIN: dict[type, type[serializers.Field]] = {
    bool: serializers.BooleanField,
    int: serializers.IntegerField,
    str: serializers.CharField,
    Life: LawSerializer,
}


@cache
def serializer_of(result: Any) -> type[serializers.Serializer]:
    hints = get_type_hints(result)
    fields = {field.name: _field_for(hints[field.name]) for field in dataclasses.fields(result)}
    return type(f"{result.__name__}Serializer", (serializers.Serializer,), {**fields, "__doc__": result.__doc__})


def _field_for(hint: Any, **options: Any) -> serializers.Field:
    origin, arguments = get_origin(hint), get_args(hint)
    if hint is float:
        return Number(allow_null=True)
    if hint == FloatArray:
        return serializers.ListField(child=Number(allow_null=True), **options)
    if origin in (UnionType, Union):
        return _field_for(next(argument for argument in arguments if argument is not NoneType), allow_null=True)
    if origin is Literal:
        return serializers.ChoiceField(arguments, **options)
    if origin in (dict, Mapping):
        return serializers.DictField(child=_field_for(arguments[1]), **options)
    if origin:
        return serializers.ListField(child=_field_for(arguments[0]), **options)
    plain = next((field for kind, field in PLAIN.items() if issubclass(hint, kind)), None)
    return (plain or serializer_of(hint))(**options)
