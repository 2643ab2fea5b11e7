from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect

from cmms.core import registry
from cmms.core.access import STAFF
from cmms.core.declarations import Panel
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.paging import PAGE_SIZE
from cmms.core.views.base import Page
from cmms.tabular import hints
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.models import Import, Stage
from cmms.tabular.views import table_response
from cmms.tabular.wizard import services
from cmms.tabular.wizard.forms import SetUpForm, UploadForm
from cmms.tabular.wizard.guessing import kinds_for

# Panels that higher apps add to a finished import, such as the fits that it led to.
result_panels: list[Panel] = []

STEPS: dict[str, Callable[..., None]] = {"check": services.check, "undo": services.undo}


class ImportsPage(Page):
    template_name = "tabular/imports.html"
    roles = STAFF

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user = self.request.user
        earlier = Import.objects.visible_to(user).select_related("created_by").defer("journal", "options")
        return {
            "form": UploadForm(user=user, initial=self.request.GET.dict()),
            "page": Paginator(earlier, PAGE_SIZE).get_page(self.request.GET.get("page")),
            "usual": [kind for kind in kinds_for(user).values() if rules_for(kind.model).is_usual],
            "others": [kind for kind in kinds_for(user).values() if not rules_for(kind.model).is_usual],
            **context,
        }

    def post(self, request: Any) -> HttpResponse:
        form = UploadForm(request.POST, request.FILES, user=request.user)
        if form.is_valid():
            try:
                return redirect(services.receive(form.cleaned_data["file"], form.cleaned_data["kind"], by=request.user))
            except RuleBroken as error:
                form.add_error("file", str(error))
        return self.show(form=form)


class TemplatePage(Page):
    roles = STAFF

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if not (kind := kinds_for(request.user).get(kwargs["kind"])):
            raise Http404
        return table_response([kind.headers], kind.name, kwargs["ending"])


class OneImport(Page):
    roles = STAFF

    @cached_property
    def job(self) -> Import:
        return self.visible_record(Import)


class ImportPage(OneImport):
    template_name = "tabular/import.html"

    def stamp(self) -> object:
        if self.job.stage == Stage.DONE:
            return [panel.stamp(self.job) for panel in result_panels if panel.stamp]
        return (self.job.stage, self.job.progress) if self.job.is_under_way else None

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        job = self.job
        if job.stage == Stage.DRAFT and "form" not in context:
            with hints.for_page():
                context["form"] = SetUpForm(job, self.request.user)
        panels = result_panels if job.stage == Stage.DONE else []
        return {
            "job": job,
            "report": job.report,
            "asks_until": job.stage == Stage.CHECKED
            and job.report.get("silent_machines")
            and "records_end" not in job.options,
            "also_created": [(registry.kinds[name], n) for name, n in job.report.get("also_created", {}).items() if n],
            "panels": [(panel, panel.context(self.request, job)) for panel in panels],
            **context,
        }

    def post(self, request: Any, pk: int) -> HttpResponse:
        step, form = request.POST.get("step", ""), None
        try:
            if "kind" in request.POST:
                with hints.for_page():
                    form = SetUpForm(self.job, request.user)
                services.set_up(self.job, *form.chosen(request.POST), by=request.user)
            elif step == "change":
                services.set_up(self.job, self.job.kind_name, self.job.options, by=request.user)
            if step == "check" and form:
                with hints.for_page():
                    form = SetUpForm(self.job, request.user)
                form.require_answers()
            if step == "confirm":
                services.confirm(self.job, by=request.user, records_end=request.POST.get("records_end", ""))
            elif step in STEPS:
                STEPS[step](self.job, by=request.user)
        except RuleBroken as error:
            if form and not isinstance(error, Conflict):
                form.problem = str(error)
                return self.show(form=form)
            messages.error(request, str(error))
        return redirect(self.job)


class RefusedRowsPage(OneImport):
    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        return refused_rows_response(self.job)


def refused_rows_response(job: Import) -> FileResponse:
    if not job.refused_rows.exists():
        raise Http404
    return FileResponse(
        job.refused_rows.open("rb"), as_attachment=True, filename="refused.csv", content_type="text/csv"
    )
