from contextlib import suppress
from decimal import Decimal
from html import escape
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.utils import flatatt
from django.utils.formats import get_format
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core import kind_index
from cmms.core.errors import Unreadable
from cmms.core.models import Record, User
from cmms.core.numbers import COMMA, POINT, parse_number
from cmms.core.services import former_codes
from cmms.core.text import code_key


class QuickSelect(forms.Select):
    """Renders without templates: Django includes two for each option, which is slow on a page of many filters."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        widget = self.get_context(name, value, attrs)["widget"]
        shown = SafeString("".join(_option_group(label, options) for label, options, _index in widget["optgroups"]))
        return format_html('<select name="{}"{}>{}</select>', name, flatatt(widget["attrs"]), shown)


def _option_group(label: Any, options: list[dict[str, Any]]) -> str:
    shown = ""
    for option in options:
        value, text = escape(str(option["value"])), escape(str(option["label"]))
        shown += f'<option value="{value}"{" selected" if option["selected"] else ""}>{text}</option>'
    return f'<optgroup label="{escape(str(label))}">{shown}</optgroup>' if label else shown


class Picker(QuickSelect):
    """Chooses a record by its code. A long list is cut short, and the rest is found by typing."""

    SHOWN = 30
    records: Any
    # Whether the user may create a new choice while the form is open.
    may_grow = False
    # Whether typing also finds what is no longer current, such as people who have left.
    finds_former = False
    # A record that is not worth offering, such as the one whose page this is.
    left_out: Any = None

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        chosen_keys = [code_key(code) for code in self.format_value(value) if code and "\0" not in code]
        chosen = list(self.records.filter(key__in=chosen_keys)) if chosen_keys else []
        if former := former_codes.holders(self.records.model, set(chosen_keys) - {record.key for record in chosen}):
            chosen += self.records.filter(pk__in=former.values())
        kind = kind_index.kind_of(self.records.model)
        current = self.records if self.finds_former else kind.current(self.records)
        first = current.names_only()[: self.SHOWN + 1 + bool(self.left_out)]
        offered = [record for record in first if record != self.left_out]
        is_searched = len(offered) > self.SHOWN or self.may_grow
        extra = {"data-picker": kind.url("pick") if is_searched else ""}
        extra |= {"data-former": "1"} if self.finds_former else {}
        options = [(record.natural_code, str(record)) for record in dict.fromkeys([*offered, *chosen])]
        self.choices = options if self.allow_multiple_selected else [("", ""), *options]
        return super().get_context(name, [record.natural_code for record in chosen], (attrs or {}) | extra)

    def use_required_attribute(self, initial: Any) -> bool:
        return True


class MultiplePicker(Picker, forms.SelectMultiple):
    pass


class _ByCode(forms.ModelChoiceField):
    add_url = ""

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.prepare_value(item) for item in value]
        return value.natural_code if isinstance(value, Record) else value

    def offer(self, records: Any) -> None:
        self.queryset = self.widget.records = records

    def offer_adding(self, user: User) -> None:
        kind = kind_index.kind_of(self.widget.records.model)
        if kind.allows(user, "add"):
            self.add_url, self.widget.may_grow = kind.url("add"), True

    def find(self, code: str) -> Record:
        self.validate_no_null_characters(code)
        if record := self.widget.records.known_as(code).first():
            return record
        raise ValidationError(_("“%(code)s” is not among the choices.") % {"code": code}, code="invalid_choice")


class RecordChoiceField(_ByCode):
    widget = Picker

    def to_python(self, value: Any) -> Record | None:
        return None if value in self.empty_values else self.find(self.prepare_value(value))


class RecordsChoiceField(_ByCode, forms.ModelMultipleChoiceField):
    widget = MultiplePicker

    def clean(self, value: Any) -> Any:
        return [self.find(code) for code in value or () if code]


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")


class NumberBox(forms.TextInput):
    """A text input for numbers. A browser's number input drops what it cannot read, such as the other decimal mark."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"inputmode": "decimal", "autocomplete": "off", **(attrs or {})})

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, Decimal | float):
            return f"{Decimal(str(value)).normalize():f}".replace(".", get_format("DECIMAL_SEPARATOR"))
        return None if value in (None, "") else str(value)


class LenientNumber(forms.Field):
    """Takes either decimal mark, thousands separators and a currency sign. Where 1,234 could mean two things, the
    user's language decides."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"localize": False, "widget": kwargs.get("widget") or NumberBox})

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {}

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip():
            for way in (COMMA, POINT) if get_format("DECIMAL_SEPARATOR") == "," else (POINT, COMMA):
                with suppress(Unreadable):
                    number = parse_number(value.strip(), way)
                    return super().to_python(f"{number.normalize():f}" if abs(number.adjusted()) < 28 else str(number))
        return super().to_python(value)


class NumberField(LenientNumber, forms.FloatField):
    pass


class DecimalField(LenientNumber, forms.DecimalField):
    pass


class WholeNumberField(LenientNumber, forms.IntegerField):
    pass


class YesNoField(forms.Field):
    """Refuses a word that it does not know, where Django's field would drop the filter."""

    widget = QuickSelect(choices=[("", ""), ("true", gettext_lazy("Yes")), ("false", gettext_lazy("No"))])
    WORDS = {"": None, "true": True, "1": True, "false": False, "0": False}

    def to_python(self, value: str | None) -> bool | None:
        if (word := (value or "").lower()) not in self.WORDS:
            raise forms.ValidationError(_("Give true or false."), code="invalid")
        return self.WORDS[word]
