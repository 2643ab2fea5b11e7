from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from operator import attrgetter
from typing import Any

from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import SkipField
from rest_framework.relations import MANY_RELATION_KWARGS, PKOnlyObject
from rest_framework.validators import UniqueValidator

from cmms.core import kind_index, wall_clock
from cmms.core.errors import BatchRefused, Conflict, RuleBroken
from cmms.core.models import Customisable, Listed, Record, User
from cmms.core.serializers.custom_fields import CustomValuesField
from cmms.core.serializers.lists import MOST_ERRORS, BoundedRelations
from cmms.core.text import code_key

MOST_AT_ONCE = 1000
BOOKKEEPING = ("created_at", "created_by", "updated_at")


@extend_schema_field(str)
class CodeField(serializers.RelatedField):
    """Another record, by its code."""

    default_error_messages = {
        "not_text": _("Give the code as text."),
        "unknown": _("There is no {kind} with the code “{code}”."),
    }

    @classmethod
    def many_init(cls, *args: Any, **kwargs: Any) -> BoundedRelations:
        of_list = {name: value for name, value in kwargs.items() if name in MANY_RELATION_KWARGS}
        return BoundedRelations(child_relation=cls(*args, **kwargs), **of_list)

    def get_queryset(self) -> Any:
        records: Any = super().get_queryset()
        return records.visible_to(self.context["user"])

    def to_representation(self, value: Any) -> str:
        return value.natural_code

    def to_internal_value(self, data: Any) -> Record:
        if isinstance(data, bool) or not isinstance(data, str | int):
            self.fail("not_text")
        if (code := serializers.CharField().run_validation(data)) not in self._found:
            records = self.get_queryset()
            # A present code is far commoner than a former one, and its query far quicker to build.
            self._found[code] = records.with_code(code).first() or records.known_as(code).first() or self._present(code)
        return self._found[code] or self.fail("unknown", kind=self.get_queryset().model._meta.verbose_name, code=code)

    @cached_property
    def _found(self) -> dict[str, Record | None]:
        """Cache of the records looked up so far: the items of a list mostly name the same few."""
        return {}

    def _present(self, code: str) -> Record | None:
        """The record already linked, if it has this code. It stays valid even outside the user's locations."""
        linked = getattr(getattr(self.parent, "instance", None), self.field_name or "", None)
        return linked if isinstance(linked, Record) and linked.key == code_key(code) else None


class Input(serializers.Serializer):
    """A serializer that refuses unknown fields: a misspelt name would otherwise lose its value in silence."""

    # Whether an action's form starts from the record's fields of the same names.
    prefilled = True

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (
            unknown := list(islice((n for n in data if n not in self.fields), MOST_ERRORS))
        ):
            raise serializers.ValidationError({ascii(n)[1:-1]: [_("There is no such field.")] for n in sorted(unknown)})
        try:
            return self._with_instants_in_utc(super().to_internal_value(data), data)
        except OverflowError as error:
            raise serializers.ValidationError(
                {"non_field_errors": [_("A number or a date is out of range.")]}
            ) from error

    def _with_instants_in_utc(self, values: dict[str, Any], data: Any) -> dict[str, Any]:
        """DRF gives instants in the site's zone, where the repeated hour's two passes are equal."""
        values = {name: wall_clock.in_utc(value) for name, value in values.items()}
        record = self.instance or self.context.get("record")
        model = getattr(getattr(self, "Meta", None), "model", type(record))
        for start, end in getattr(model, "spans", ()):
            if values.get(end) and _lacks_offset(data.get(end)):
                values[end] = wall_clock.end_after(values.get(start, getattr(record, start, None)), values[end])
        return values


def _lacks_offset(sent: Any) -> bool:
    with suppress(TypeError, ValueError):
        return (parsed := parse_datetime(sent)) is not None and parsed.tzinfo is None
    return False


class RecordSerializer(Input, serializers.ModelSerializer):
    """Reads and writes a record's fields. The rules that span fields or records are its service's."""

    serializer_related_field = CodeField

    def load_extras(self, records: Sequence[Any]) -> None:
        """Read, for all the records of a list at once, what they show and their kind's queryset leaves out."""

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """As DRF's, but a field of the model is read directly: DRF's general way takes longer than fetching a row."""
        if isinstance(instance, Mapping):
            return super().to_representation(instance)
        shown = {}
        for name, read, field in self._readers:
            try:
                value = read(instance)
            except SkipField:
                continue
            is_null = (value.pk if isinstance(value, PKOnlyObject) else value) is None
            shown[name] = None if is_null else field.to_representation(value)
        return shown

    @cached_property
    def _readers(self) -> list[tuple[str, Callable[[Any], Any], Any]]:
        model: Any = self.Meta.model
        plain = {field.name for field in model._meta.fields} - self._declared_fields.keys()
        return [
            (name, attrgetter(name) if name in plain and field.source == name else field.get_attribute, field)
            for name, field in self.fields.items()
            if not field.write_only
        ]

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, *args: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    def build_standard_field(self, field_name: str, model_field: Any) -> tuple[Any, dict[str, Any]]:
        field_class, options = super().build_standard_field(field_name, model_field)
        options["validators"] = [v for v in options.get("validators", ()) if not isinstance(v, UniqueValidator)]
        if issubclass(field_class, serializers.DateTimeField):
            options["default_timezone"] = timezone.get_current_timezone()  # Else it is looked up for every value.
        return field_class, options

    def build_relational_field(self, field_name: str, relation_info: Any) -> tuple[Any, dict[str, Any]]:
        # DRF makes a many-to-many field with a `through` model read-only, which ours need not be.
        return super().build_relational_field(field_name, relation_info._replace(has_through_model=False))

    def create(self, validated_data: dict[str, Any]) -> Record:
        model: type[Record] = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Record, validated_data: dict[str, Any]) -> Record:
        return kind_index.kind_of(type(instance)).service.save(
            self.fill(instance, validated_data), by=self.context["user"]
        )

    def fill(self, instance: Record, validated_data: dict[str, Any]) -> Record:
        links = {field.name for field in instance._meta.many_to_many}
        for name, value in validated_data.items():
            if name in links:
                instance.pending_links[name] = value
            elif name == "custom" and isinstance(instance, Customisable):
                instance.set_custom(value)
            else:
                setattr(instance, name, value)
        return instance


class RecordListSerializer(serializers.ListSerializer):
    child: RecordSerializer

    def to_representation(self, data: Any) -> list[Any]:
        self.child.load_extras(records := list(data))
        return super().to_representation(records)


def add_all(serializer: type[RecordSerializer], items: Sequence[Any], user: User) -> list[Record]:
    """Validate and store a list of new records. Errors are keyed by the index of their item."""
    if len(items) > MOST_AT_ONCE:
        raise RuleBroken(_("Send at most %d at a time.") % MOST_AT_ONCE)
    model: type[Record] = serializer.Meta.model
    reader, records, errors = serializer(context={"user": user}), [], dict[str, Any]()
    for index, item in enumerate(items):
        try:
            records.append(reader.fill(model(), reader.run_validation(item)))
        except serializers.ValidationError as error:
            errors[str(index)] = serializers.as_serializer_error(error)
            if len(errors) == MOST_ERRORS:
                break
    if errors:
        raise serializers.ValidationError(errors)
    try:
        kind_index.kind_of(model).service.save_all(records, by=user)
    except BatchRefused as refusal:
        places = {id(record): str(index) for index, record in enumerate(records)}
        refused = serializers.ValidationError(
            {
                places.get(id(record), "0"): {error.field or "non_field_errors": [str(error)]}
                for record, error in refusal.problems[:MOST_ERRORS]
            }
        )
        refused.status_code = 409 if all(isinstance(error, Conflict) for _record, error in refusal.problems) else 400
        raise refused from refusal
    return records


def serializer_for(model: type[Listed], base: type[RecordSerializer], fields: Sequence[str]) -> type[RecordSerializer]:
    """Subclass `base` with the named fields and those it declares. A `base` that names its model is used as it is."""
    if hasattr(base, "Meta"):
        return base
    custom = {"custom": CustomValuesField(model)} if issubclass(model, Customisable) else {}
    names = dict.fromkeys(["id", *fields, *base._declared_fields, *custom, *BOOKKEEPING])
    meta = type("Meta", (), {"model": model, "fields": list(names), "list_serializer_class": RecordListSerializer})
    return type(f"{model.__name__}Serializer", (base,), {"Meta": meta, **custom})
