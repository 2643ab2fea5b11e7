from django import forms
from django.db.models import BLANK_CHOICE_DASH
from django_bootstrap5.renderers import FieldRenderer

from cmms.core.forms.fields import Picker


class QuietFieldRenderer(FieldRenderer):
    """Marks the fields that are wrong, and does not tick all the others."""

    def get_field_html(self) -> str:
        """The empty choice is blank, as in a picker, and not Django's row of dashes."""
        # Going through a picker's choices would read its whole table.
        if isinstance(self.widget, forms.Select) and not isinstance(self.widget, Picker):
            self.widget.choices = [("", "") if each in BLANK_CHOICE_DASH else each for each in self.widget.choices]
        return super().get_field_html()

    def get_server_side_validation_classes(self) -> str:
        return "is-invalid" if self.field_errors else ""
