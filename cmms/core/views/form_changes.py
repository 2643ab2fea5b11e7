from typing import Any

from django.http import HttpResponse
from django.utils.text import capfirst

from cmms.core.errors import RuleBroken
from cmms.core.services import idempotency
from cmms.core.views.changes import ChangeView


class FormChangeView(ChangeView):
    """A page whose form goes through the outbox. Posted plainly and refused, it comes back with what was typed."""

    form: Any = None

    @property
    def is_plain_post(self) -> bool:
        return idempotency.HEADER not in self.request.headers

    def check(self, form: Any) -> None:
        """Refuse the change unless the form is valid."""
        self.form = form
        if not form.is_valid():
            labels = {name: f"{capfirst(field.label)}: " for name, field in form.fields.items()}
            raise RuleBroken(" ".join(labels.get(name, "") + " ".join(errors) for name, errors in form.errors.items()))

    def refuse_form(self, error: RuleBroken) -> HttpResponse:
        if self.form is None:
            return super().refuse_form(error)
        if not self.form.errors:
            with self.form.showing_refusals():
                raise error
        return self.show(form=self.form)
