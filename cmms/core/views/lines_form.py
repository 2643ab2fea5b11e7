"""All the lines of a record in one form."""

from typing import Any

from django import forms
from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext as _

from cmms.core.declarations import Kind
from cmms.core.errors import BatchRefused, Conflict, RuleBroken
from cmms.core.forms.records import RecordForm
from cmms.core.models import Record, User

NEW = "new"


class LinesForm:
    """Edits a record's lines. Only changed lines are saved, so lines that others add meanwhile stay."""

    def __init__(self, kind: Kind[Any], parent: Record, data: QueryDict | None = None, *, user: User) -> None:
        self.kind, self.parent, self.user = kind, parent, user
        self.data = None if data is None else data.copy()
        self.stored = {str(line.pk): line for line in kind.queryset(user).filter(**{kind.parent: parent})}
        self.errors: list[str] = []
        keys = [*self.stored, f"{NEW}0"] if data is None else list(dict.fromkeys(data.getlist("line")))
        self.lines = [self._form(key, self.data) for key in keys if key in self.stored or key.startswith(NEW)]
        if len(self.lines) < len(keys):
            self.errors.append(_("Someone removed a line while you were editing. Check the rest, and save again."))

    @property
    def pattern(self) -> RecordForm:
        """The empty line that the page copies."""
        return self._form("__key__", None)

    def _form(self, key: str, data: QueryDict | None) -> RecordForm:
        line = self.stored.get(key) or self.kind.model(**{self.kind.parent: self.parent})
        form = self.kind.form_class(
            data, instance=line, prefix=key, user=self.user, empty_permitted=not line.pk, use_required_attribute=False
        )
        del form.fields[self.kind.parent]
        if line.pk and self.kind.allows(self.user, "delete"):
            form.fields["remove"] = forms.BooleanField(label=_("Remove"), required=False)
        return form

    def save(self) -> bool:
        """Store every change or none."""
        removed = [form for form in self.lines if "remove" in form.changed_data]
        changed = [form for form in self.lines if form.has_changed() and form not in removed]
        if not all([form.is_valid() for form in changed]) or self.errors:  # noqa: C419  Each must show its errors.
            return False
        try:
            with transaction.atomic():
                for form in removed:
                    self.kind.service.delete(form.instance, by=self.user)
                if changed:
                    form = changed[-1]
                    self.kind.service.save_all([edited.instance for edited in changed], by=self.user)
        except BatchRefused as refusal:
            by_line = {id(form.instance): form for form in changed}
            for line, error in refusal.problems:
                self._show(by_line.get(id(line), form), error)
            return False
        except RuleBroken as error:
            self._show(form, error)
            return False
        return True

    def _show(self, form: RecordForm, error: RuleBroken) -> None:
        form.add_error(error.field if error.field in form.fields else None, str(error))
        if isinstance(error, Conflict) and self.data and "seen_version" in form.changed_data:
            form.add_error(None, _("Saving again replaces their change with yours."))
            self.data[form.add_prefix("seen_version")] = form.initial["seen_version"]
