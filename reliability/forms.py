from typing import Any

from django import forms
from django.utils.translation import gettext as _
from rest_framework import serializers

from cmms.core.forms import SerializerForm
from cmms.core.models import User
from reliability.analyses import Analysis


class AnalysisForm(SerializerForm):
    """An analysis's input. Its rows are pasted from a spreadsheet, or uploaded."""

    stores_nothing = True

    def __init__(self, analysis: Analysis, *args: Any, user: User) -> None:
        super().__init__(analysis.input, *args, user=user)
        self.analysis = analysis
        self.lines: list[int] = []

    def fields_for(self, name: str, declared: serializers.Field) -> dict[str, forms.Field]:
        if not isinstance(declared, serializers.ListSerializer):
            return super().fields_for(name, declared)
        area = forms.Textarea({"rows": 9, "class": "font-monospace", "spellcheck": "false"})
        return {
            name: forms.CharField(
                label=declared.label, help_text=declared.help_text or "", required=False, strip=False, widget=area
            ),
            "file": forms.FileField(label=_("Or a CSV or Excel file"), required=False),
        }

    def input(self) -> dict[str, Any]:
        entered, name = super().input(), self.analysis.table_field
        if name is None or self.errors:
            return entered
        upload = self.cleaned_data["file"]
        if not upload and not entered.get(name, "").strip():
            self.add_error(name, _("Paste the rows here, or choose a file."))
            return entered
        with self.showing_refusals():
            content, file_name = (upload.read(), upload.name) if upload else (entered[name].encode(), "")
            self.lines, entered[name] = self.analysis.read_rows(content, name=file_name)
        return entered
