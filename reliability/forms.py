from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.core import signing
from django.utils.formats import get_format
from django.utils.translation import gettext as _
from rest_framework import serializers

from cmms.core.errors import RuleBroken
from cmms.core.forms import SerializerForm
from cmms.core.forms.serializers import sentences
from cmms.core.models import User
from cmms.core.numbers import COMMA, POINT
from cmms.tabular.readers.conventions import Unsettled
from reliability.workbench.analyses import Analysis
from reliability.workbench.analyses.table_inputs import Numbers, Pasted, Typed, cell_text
from reliability.workbench.runs import Run
from reliability.workbench.sources import Origin

# A drawn table that is longer is not offered for editing.
MOST_EDITED_ROWS = 3000


def _shown(value: Any) -> str:
    return (
        cell_text(value).replace(".", get_format("DECIMAL_SEPARATOR")) if isinstance(value, float) else cell_text(value)
    )


class AnalysisForm(SerializerForm):
    """An analysis's input. A nested input has a field for each part, and a table is pasted or uploaded."""

    stores_nothing = True
    run: Run

    def __init__(self, analysis: type[Analysis[Any]], *args: Any, user: User, origin: Origin | None = None) -> None:
        self.analysis, self.origin = analysis, origin
        self.drawn = origin.drawn.input if origin else {}
        self.lines: list[int] = []
        super().__init__(analysis.input, *args, user=user)
        if analysis.typed_fields():
            marks = [("", _("Found from the table")), (POINT, "1,234.5"), (COMMA, "1.234,5")]
            widget = forms.Select if self.data.get("decimal") else forms.HiddenInput
            self.fields["decimal"] = forms.ChoiceField(
                label=_("Numbers are written"), choices=marks, required=False, widget=widget
            )

    def fields_for(self, name: str, declared: serializers.Field) -> dict[str, forms.Field]:
        if declared.style.get("api_only"):
            return {}
        if isinstance(declared, Typed):
            return self._table_fields(name, declared)
        if not isinstance(declared, serializers.Serializer):
            return super().fields_for(name, declared)
        nested = {}
        for part, inner in declared.fields.items():
            nested[f"{name}.{part}"] = field = super().fields_for(part, inner)[part]
            field.required &= declared.required
            field.label = (
                f"{declared.label}: {str(field.label).lower()}" if declared.style.get("prefix") else field.label
            )
            if condition := field.widget.attrs.get("data-shown-when"):
                field.widget.attrs["data-shown-when"] = f"{name}.{condition}"
        return nested

    def _table_fields(self, name: str, declared: Any) -> dict[str, forms.Field]:
        if name in self.drawn and len(declared.cells(self.drawn[name])) > MOST_EDITED_ROWS:
            return {}
        area = forms.Textarea(
            {
                "rows": declared.rows or (7 if declared.takes_file else 3),
                "class": "font-monospace",
                "spellcheck": "false",
                "wrap": "soft" if isinstance(declared, Numbers) else "off",
            }
        )
        described = {"label": declared.label, "help_text": declared.help_text or ""}
        fields: dict[str, forms.Field] = {name: forms.CharField(required=False, strip=False, widget=area, **described)}
        if declared.takes_file and name not in self.drawn:
            fields[f"{name}.file"] = forms.FileField(label=_("Or a file"), required=False)
            # A browser does not send a file again, and a long table is too much to show.
            fields[f"{name}.kept"] = forms.CharField(required=False, widget=forms.HiddenInput)
        return fields

    def typed(self, given: Mapping[str, Any]) -> dict[str, str]:
        """An input as it stands in the form, with the defaults of what it leaves out."""
        texts = {name: _shown(field.initial) for name, field in self.fields.items()}
        for name, value in given.items():
            declared = self.declared[name]
            if isinstance(declared, serializers.Serializer):
                texts |= {f"{name}.{part}": _shown(item) for part, item in (value or {}).items()}
            elif name in self.fields and value and isinstance(declared, Typed):
                texts |= self._typed_table(name, declared, value)
            elif name in self.fields:
                texts[name] = _shown(value)
        ticks = [name for name, field in self.fields.items() if isinstance(field, forms.BooleanField)]
        return texts | {name: "on" if texts[name] == "1" else "" for name in ticks}

    def _typed_table(self, name: str, declared: Typed, value: Any) -> dict[str, str]:
        is_short = len(declared.cells(value)) <= MOST_EDITED_ROWS
        if f"{name}.kept" not in self.fields:
            return {name: declared.write(value)}
        if not is_short:
            self.fields[name].help_text = _("The long table given before is kept until you give another.")
        return {name: declared.write(value) if is_short else "", f"{name}.kept": signing.dumps(value, compress=True)}

    def _kept(self, name: str, declared: Typed, text: str) -> Any:
        """The value that the form was shown with, unless its text has been changed since."""
        with suppress(signing.BadSignature):
            kept = self.drawn.get(name) or signing.loads(self.cleaned_data.get(f"{name}.kept") or "")
            if text.split() == self._typed_table(name, declared, kept)[name].split():
                return kept
        return None

    def _entered(self) -> Iterator[tuple[str, Any]]:
        for name, declared in self.declared.items():
            if isinstance(declared, serializers.Serializer):
                parts = {part: self.cleaned_data[f"{name}.{part}"] for part in declared.fields}
                filled = {part: value for part, value in parts.items() if value not in (None, "")}
                is_blank = all(value == self.fields[f"{name}.{part}"].initial for part, value in filled.items())
                yield name, None if is_blank and not declared.required else filled
            elif name in self.fields and isinstance(declared, Typed):
                yield name, self._read(name, declared)
            elif name in self.fields:
                yield name, None if self.cleaned_data[name] == "" else self.cleaned_data[name]

    def _read(self, name: str, declared: Typed) -> Any:
        upload, text = self.cleaned_data.get(f"{name}.file"), self.cleaned_data[name]
        if not upload and (kept := self._kept(name, declared, text)):
            return kept
        if not upload and not text.strip():
            return None
        content, file_name = (upload.read(), upload.name) if upload else (text.encode(), "")
        try:
            lines, value = declared.read(Pasted(content, file_name, decimal=self.cleaned_data["decimal"] or None))
        except Unsettled as doubt:
            self.fields["decimal"].widget = forms.Select(choices=self.fields["decimal"].choices)  # type: ignore[attr-defined]
            raise RuleBroken(f"{doubt.problem} {_('Say below how numbers are written.')}", field=name) from doubt
        except RuleBroken as error:
            raise RuleBroken(str(error), field=name) from error
        self.lines = self.lines or lines
        if upload:
            self.data = dict(self.data.items()) | self._typed_table(name, declared, value) | {"decimal": ""}
        return value

    def clean(self) -> None:
        """Validate the input and compute the result, since only that shows whether the input has one."""
        if self.errors:
            return
        with self.showing_refusals():
            changed = {name: value for name, value in self._entered() if value != self.drawn.get(name)}
            self.run = Run(self.analysis, changed, self.origin, self.lines)
            try:
                self.report = None if self.run.outcome.needs_worker else self.run.report
            except serializers.ValidationError as refusal:
                self._show_errors(refusal.detail)

    def _show_errors(self, errors: Any, prefix: str = "") -> None:
        for name, detail in errors.items():
            if isinstance(self.declared.get(name), serializers.Serializer) and isinstance(detail, dict) and not prefix:
                self._show_errors(detail, f"{name}.")
            else:
                self.add_error(prefix + name if prefix + name in self.fields else None, list(sentences(detail))[:5])
