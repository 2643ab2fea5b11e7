from django_bootstrap5.renderers import FieldRenderer


class QuietFieldRenderer(FieldRenderer):
    """Marks the fields that are wrong, and does not tick all the others."""

    def get_server_side_validation_classes(self) -> str:
        return "is-invalid" if self.field_errors else ""
