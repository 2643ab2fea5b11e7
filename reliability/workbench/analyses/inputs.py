"""The input fields that analyses share."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from rest_framework import serializers

from cmms.core.serializers import Input
from reliability import engine
from reliability.reports.refusals import worded

SMALLEST, LARGEST = 1e-100, 1e100
FAMILY_NAMES = {
    "weibull": _("Weibull"),
    "weibull-3": _("Weibull with three parameters"),
    "exponential": _("Exponential"),
    "lognormal": _("Lognormal"),
    "normal": pgettext_lazy("life law", "Normal"),
    "uniform": _("Uniform"),
}


class Number(serializers.FloatField):
    """A finite number. In a result, what does not exist is null."""

    def __init__(
        self, label: StrOrPromise | None = None, help_text: StrOrPromise | None = None, **options: Any
    ) -> None:
        super().__init__(label=label, help_text=help_text, **options)

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not abs(value := super().to_internal_value(data)) <= LARGEST:
            self.fail("invalid")
        return value

    def to_representation(self, value: Any) -> Any:
        return float(value) if math.isfinite(value) else None


class Amount(Number):
    """Zero or more."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, min_value=0, **options)


class Positive(Amount):
    def to_internal_value(self, data: Any) -> float:
        if (value := super().to_internal_value(data)) < SMALLEST:
            raise serializers.ValidationError(gettext("It must be above zero."))
        return value


class Share(Positive):
    def to_internal_value(self, data: Any) -> float:
        if (value := super().to_internal_value(data)) >= 1:
            raise serializers.ValidationError(gettext("It must be below 1: write 0.9 for 90 per cent."))
        return value


def whole(label: StrOrPromise | None, most: int, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(label=label, max_value=most, **{"min_value": 1, **options})


def confidence() -> Number:
    return Number(_("Confidence of the bounds"), default=0.9, min_value=0.5, max_value=0.999)


def time_unit() -> serializers.CharField:
    return serializers.CharField(
        label=_("Unit of time"), help_text=_("Only for the wording, such as h or km."), max_length=20, default=""
    )


def family_choices(families: Iterable[str]) -> list[tuple[str, StrOrPromise]]:
    return [(family, FAMILY_NAMES[family]) for family in families]


def one_of(given: Mapping[str, Any], *names: str) -> None:
    if sum(bool(given.get(name)) for name in names) != 1:
        raise serializers.ValidationError({names[0]: gettext("Give exactly one of: %s.") % ", ".join(names)})


def _parameter(field: type[Number], name: str, label: StrOrPromise) -> Number:
    families = " ".join(family for family, (_make, names) in engine.LAWS.items() if name in names)
    return field(label, required=False, style={"shown_when": f"family {families}"})


class LawSerializer(Input):
    """weibull: shape, scale and perhaps location. exponential: mean. normal: mean, sd. lognormal: mu, sigma.
    uniform: low, high."""

    family = serializers.ChoiceField(family_choices(engine.LAWS), label=_("Life law"), initial="weibull")
    shape = _parameter(Positive, "shape", _("Shape"))
    scale = _parameter(Positive, "scale", _("Scale"))
    location = _parameter(Amount, "location", _("Failure-free age, if any"))
    mean = _parameter(Positive, "mean", _("Mean life"))
    sd = _parameter(Positive, "sd", _("Standard deviation"))
    mu = _parameter(Number, "mu", _("Mean of the logarithm"))
    sigma = _parameter(Positive, "sigma", _("Deviation of the logarithm"))
    low = _parameter(Amount, "low", _("Shortest life"))
    high = _parameter(Positive, "high", _("Longest life"))

    def validate(self, attrs: dict[str, Any]) -> engine.Life:
        names = {"family", *engine.LAWS[attrs["family"]][1]}
        errors = {name: gettext("This family needs it.") for name in names - attrs.keys() - {"location"}}
        if errors := errors | {name: gettext("This family has no such parameter.") for name in attrs.keys() - names}:
            raise serializers.ValidationError(errors)
        try:
            life = engine.life_from(attrs)
        except engine.BadData as error:
            raise serializers.ValidationError(worded(error)) from error
        if not SMALLEST <= life.mean <= LARGEST:
            raise serializers.ValidationError(gettext("The mean of this law is too long or too short to compute with."))
        return life

    def to_representation(self, instance: engine.Life | dict[str, Any]) -> dict[str, Any]:
        return instance if isinstance(instance, dict) else instance.law()
