from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from cmms.core import display, registry
from cmms.core.access import EVERYONE, READERS
from cmms.core.errors import RuleBroken
from cmms.core.forms import KitForm, RecordChoiceField
from cmms.core.http import SignedInRequest
from cmms.core.models import Record
from cmms.core.panels import lines_context
from cmms.core.views.base import Page
from workorders.documents import DOCUMENTS, Paper, signing
from workorders.documents.lookup import Opened, papers_of
from workorders.models import Revision, WorkOrder
from workorders.services import procedure

STATES = {
    "draft": (gettext_lazy("Draft"), "neutral"),
    "partly-signed": (gettext_lazy("Awaits a signature"), "warning"),
    "signed": (gettext_lazy("Signed"), "good"),
}
MOST_CHANGES_SHOWN = 20


def state_badge(paper: Paper) -> str:
    if paper.is_outgrown:
        return display.badge(_("Changed since signing"), "warning")
    return display.badge(*STATES[paper.state])


def documents_context(request: SignedInRequest, subject: Record | None) -> dict[str, Any]:
    papers = papers_of(subject, request.user)
    stored = Revision.objects.filter(series__in=[paper.series for paper in papers if not paper.is_partial])
    standing = {revision.series: [revision] for revision in stored.filter(superseded_at=None)}
    for paper in papers:
        paper.revisions = standing.get(paper.series, [])  # One query for all. A list needs no superseded revision.
    required = procedure.requirements(subject) if isinstance(subject, WorkOrder) else {}
    return {"papers": [(paper, state_badge(paper), required.get(paper.document.name)) for paper in papers]}


class SubjectForm(KitForm, forms.Form):
    def __init__(self, model: type[Record], request: SignedInRequest) -> None:
        name = registry.kind_of(model).name
        super().__init__(request.GET if f"{name}-subject" in request.GET else None, prefix=name)
        self.fields["subject"] = RecordChoiceField(model.objects.none(), label=model._meta.verbose_name.capitalize())  # type: ignore[union-attr]
        self.documents = [document for document in DOCUMENTS.values() if document.subject is model]
        self.fit_to(request.user)


class DocumentsPage(Page):
    """Lists all twelve documents, grouped by subject."""

    template_name = "workorders/documents.html"
    roles = READERS

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        subjects = dict.fromkeys(document.subject for document in DOCUMENTS.values() if document.subject)
        choosers = [SubjectForm(model, request) for model in subjects]
        wanted = DOCUMENTS.get(request.GET.get("document", ""))
        for form in choosers:
            if wanted and wanted in form.documents and form.is_valid():
                return redirect(Paper(wanted, form.cleaned_data["subject"], request.user).url())
        return self.show(choosers=choosers, **documents_context(request, None))


class DocumentPage(Page):
    template_name = "workorders/document.html"
    roles = EVERYONE

    @cached_property
    def opened(self) -> Opened:
        return Opened(self.request.user, self.request.GET, **self.kwargs)

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            return super().dispatch(request, *args, **kwargs)
        except RuleBroken as error:
            if not request.GET:
                return self.show(refusal=error)
            messages.error(request, str(error))
            return redirect(request.path)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        paper, user = self.opened.paper, self.request.user
        context |= {"paper": paper, "state": state_badge(paper)}
        if "refusal" in context:
            return context
        is_current, is_draft = self.opened.revision in (None, paper.standing), paper.standing is None
        if paper.document.worked_rows and is_current:
            context |= lines_context(self.request, registry.kind_of(paper.document.worked_rows), paper.subject)
        if paper.document.has_period and not paper.is_partial:
            signed = Revision.objects.filter(document=paper.document.name, equipment=paper.subject, superseded_at=None)
            context["signed_periods"] = signed.exclude(series=paper.series).defer("sheet").order_by("-since")[:12]
        return context | {
            "sheet": self.opened.sheet(),
            "is_current": is_current,
            "fill_url": "",
            "changes": paper.changes[:MOST_CHANGES_SHOWN] if is_current else [],
            "more_changes": len(paper.changes[MOST_CHANGES_SHOWN:]),
            "entries": [e for e in paper.document.entries(paper) if is_draft and is_current and user.role in e.roles],
            "may_prefill": is_draft and is_current and signing.may_prefill(paper),
            "may_correct": not is_draft and is_current and signing.may_correct(paper),
            "pdf_url": paper.url("document-pdf", revision=self.opened.asked.get("revision")),
            "blank_url": paper.url("document-pdf", blank="true"),
            "revisions": [(revision, paper.url(revision=revision.number)) for revision in paper.revisions],
        }

    def post(self, request: Any, **kwargs: Any) -> HttpResponse:
        paper, sent = self.opened.paper, request.POST
        try:
            if "party" in sent:
                signing.sign_document(paper, party=sent["party"], digest=sent.get("digest", ""))
                messages.success(request, _("You have signed."))
            elif "prefill" in sent:
                added = signing.prefill(paper)
                message = ngettext("%d row is added.", "%d rows are added.", added) % added
                messages.info(request, message if added else _("Nothing more is known from earlier work."))
            elif "renew" in sent:
                signing.renew(paper)
                messages.success(request, _("The next revision is open as a draft."))
            elif reason := sent.get("reason", "").replace("\0", "").strip()[:300]:
                signing.correct(paper, reason=reason)
                messages.success(request, _("The next revision is open as a draft."))
            else:
                messages.error(request, _("Say why it needs a correction."))
        except RuleBroken as error:
            messages.error(request, str(error))
        return redirect(paper.url())


class PdfPage(DocumentPage):
    http_method_names = ["get"]

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.opened.pdf()
