from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from cmms.core.http import next_url
from cmms.core.views.lines_form import LinesForm
from cmms.core.views.records import KindPage


class LinesPage(KindPage):
    """Adds, changes and removes the lines of one record."""

    template_name = "core/records/lines.html"
    verb = "change"

    @cached_property
    def parent(self) -> Any:
        parents = self.kind.model._meta.get_field(self.kind.parent).related_model.objects
        return get_object_or_404(parents.visible_to(self.request.user), pk=self.kwargs["parent"])

    @property
    def back(self) -> str:
        return next_url(self.request) or self.parent.get_absolute_url()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        form = context.get("form") or LinesForm(self.kind, self.parent, user=self.request.user)
        return super().get_context_data(form=form, parent=self.parent, back=self.back)

    def post(self, request: Any, **kwargs: Any) -> HttpResponse:
        form = LinesForm(self.kind, self.parent, request.POST, user=request.user)
        if not form.save():
            return self.show(form=form)
        messages.success(request, _("The changes are saved."))
        return redirect(self.back)
