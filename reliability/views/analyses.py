from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import READERS, STAFF
from cmms.core.display import instant
from cmms.core.errors import RuleBroken
from cmms.core.forms import SerializerForm
from cmms.core.printing import Sheet, pdf_response
from cmms.core.views.base import Page
from cmms.core.views.once import act_once
from reliability.forms import AnalysisForm
from reliability.models import Assessment, Study
from reliability.workbench import studies
from reliability.workbench.analyses import ANALYSES, Analysis, Topic
from reliability.workbench.analyses.life_fit import LifeFit
from reliability.workbench.runs import Run, study_sheet
from reliability.workbench.sources import Origin, find_origin, sources_of


class AnalysesPage(Page):
    template_name = "reliability/analyses.html"
    roles = READERS

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        topics = (
            (topic.value, [card(analysis) for analysis in ANALYSES.values() if analysis.topic is topic])
            for topic in Topic
        )
        return {"topics": [(title, cards) for title, cards in topics if cards]}


def card(analysis: type[Analysis[Any]], **query: Any) -> dict[str, Any]:
    """An analysis as a dictionary for templates, which would call the class if given it."""
    url = f"{reverse('analysis', args=[analysis.name])}?{urlencode(query, doseq=True)}".rstrip("?")
    return {"name": analysis.name, "title": analysis.title, "question": analysis.question, "url": url}


class AnalysisPage(Page):
    """`?from=` names the record to draw on, `?study=` a saved study to take up again, and `?example` the example."""

    template_name = "reliability/analysis.html"
    roles = READERS

    @cached_property
    def analysis(self) -> type[Analysis[Any]]:
        if self.kwargs["name"] not in ANALYSES:
            raise Http404
        return ANALYSES[self.kwargs["name"]]

    @cached_property
    def study(self) -> Study | None:
        if not (pk := self.request.GET.get("study", "")[:18]).isdecimal():
            return None
        return get_object_or_404(Study.objects.visible_to(self.request.user), pk=pk, analysis=self.analysis.name)

    @cached_property
    def opened(self) -> Origin | None:
        """The record that `?from=` names, before any selection narrows its history."""
        if "from" not in self.request.GET:
            return None
        try:
            return find_origin(self.analysis.name, self.request.GET["from"], self.request.user)
        except RuleBroken as error:
            raise Http404 from error

    @cached_property
    def selection(self) -> SerializerForm | None:
        opened, user = self.opened, self.request.user
        return (
            SerializerForm.for_query(opened.source.selection, self.request.GET, user=user, record=opened.record)
            if opened
            else None
        )

    @cached_property
    def origin(self) -> Origin | None:
        if self.opened and self.selection and self.selection.is_valid():
            chosen = self.selection.input()
            origin = Origin(self.analysis.name, self.opened.record, self.request.user, studies.as_json(chosen))
            with self.selection.showing_refusals():
                return origin if len(origin.drawn) else None
        return None

    def make_form(self, *args: Any) -> AnalysisForm:
        return AnalysisForm(self.analysis, *args, user=self.request.user, origin=self.origin)

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.opened and not self.origin:
            return self.show()
        blank = self.make_form()
        entered = self.study.entered if self.study else self.analysis.example if "example" in request.GET else {}
        given = Run(self.analysis, entered, self.origin).input
        if self.origin and not entered and self.analysis.lacks_input(given):
            blank.initial = blank.typed(given)
            return self.show(form=blank)
        return self.show(form=self.make_form(blank.typed(given)) if given else blank)

    def post(self, request: Any, name: str) -> HttpResponse:
        if self.opened and not self.origin:
            return self.show()
        form = self.make_form(request.POST, request.FILES)
        if form.is_valid() and form.report and "print" in request.POST:
            return pdf_response(self.sheet(form.run), name)
        if form.is_valid() and "save" in request.POST:
            with form.showing_refusals():
                return act_once(request, lambda: self.save(form.run), field="save")
        return self.show(form=form)

    def sheet(self, run: Run) -> Sheet:
        subtitle = " · ".join(map(str, filter(None, [run.origin and run.origin.record, instant(timezone.now())])))
        return study_sheet(str(self.analysis.title), subtitle, run.report, run.data_blocks())

    def save(self, run: Run) -> HttpResponse:
        if self.request.user.role not in STAFF:
            raise PermissionDenied
        study = studies.save_run(run, name=self.request.POST.get("study_name", ""), by=self.request.user)
        messages.success(self.request, _("%(record)s is saved.") % {"record": study})
        return redirect(study)

    def pin_url(self, record: Any, form: AnalysisForm | None) -> str:
        """The URL that pins the family on show, if advice uses another."""
        if not (form and isinstance(record, Assessment) and self.analysis is LifeFit):
            return ""
        kind, family = registry.kind_of(Assessment), form["family"].value()
        is_offered = family != (record.pinned_family or "weibull") and kind.offered_actions(record, self.request.user)
        return f"{kind.url('pin', record.pk)}?{urlencode({'family': family})}" if is_offered else ""

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        form, opened = context.get("form"), self.opened
        kept = {name: self.request.GET.getlist(name) for name in ("from", "since", "until", "modes")}
        return context | {
            "analysis": card(self.analysis),
            "report": form.report if form and form.is_bound and form.is_valid() else None,
            "is_long": bool(form and form.is_bound and form.is_valid() and not form.report),
            "opened": opened,
            "pin_url": opened and self.pin_url(opened.record, form),
            "selection": self.selection,
            "siblings": opened and [card(ANALYSES[name], **kept) for name in sources_of(opened.record)],
            "may_save": self.request.user.role in STAFF,
        }


class StudyPdfPage(Page):
    roles = READERS

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return studies.pdf(get_object_or_404(Study.objects.visible_to(request.user), pk=kwargs["pk"]))
