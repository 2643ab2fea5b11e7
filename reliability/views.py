from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from cmms.core import registry
from cmms.core.access import EVERYONE, READERS
from cmms.core.views.base import Page
from equipment.models import Equipment
from reliability import dashboard
from reliability.analyses import ANALYSES, Analysis
from reliability.forms import AnalysisForm


class DashboardPage(Page):
    template_name = "reliability/dashboard.html"
    roles = EVERYONE

    def stamp(self) -> object:
        return dashboard.stamp()

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request) if request.user.role in READERS else redirect("my-work")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user = self.request.user
        if not Equipment.objects.visible_to(user).exists():
            return {**context, "is_empty": True, "may_add": registry.kind_of(Equipment).allows(user, "add")}
        return {**context, **dashboard.overview(user)}


class AnalysesPage(Page):
    template_name = "reliability/analyses.html"
    roles = READERS
    extra_context = {"analyses": ANALYSES.values()}


class AnalysisPage(Page):
    template_name = "reliability/analysis.html"
    roles = READERS

    @property
    def analysis(self) -> Analysis:
        if self.kwargs["name"] not in ANALYSES:
            raise Http404
        return ANALYSES[self.kwargs["name"]]

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        blank = AnalysisForm(self.analysis, user=request.user)
        if "example" not in request.GET:
            return self.show(analysis=self.analysis, form=blank)
        return self.answer({field.name: field.initial for field in blank} | dict(self.analysis.example), {})

    def post(self, request: Any, name: str) -> HttpResponse:
        return self.answer(request.POST, request.FILES)

    def answer(self, data: Any, files: Any) -> HttpResponse:
        form, report = AnalysisForm(self.analysis, data, files, user=self.request.user), None
        if form.is_valid():
            with form.showing_refusals():
                report = self.analysis.present(self.analysis.run(form.validated, form.lines))
        return self.show(analysis=self.analysis, form=form, report=report)
