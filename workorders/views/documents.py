from dataclasses import replace
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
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
from cmms.core.printing import Grid, Sheet
from cmms.core.views.base import Page
from inventory.models import Part
from workorders.documents import SIGNABLE, Paper, filling, signing
from workorders.documents.lookup import Opened, papers_of
from workorders.models import Revision, WorkOrder
from workorders.services import procedure

STATES = {
    "draft": (gettext_lazy("Draft"), "neutral"),
    "partly-signed": (gettext_lazy("Awaits a signature"), "warning"),
    "signed": (gettext_lazy("Signed"), "good"),
}
MOST_CHANGES_SHOWN = 20
CHART_LINES_SHOWN = 50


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
        self.documents = [document for document in SIGNABLE.values() if document.subject is model]
        self.fit_to(request.user)


class DocumentsPage(Page):
    """Lists the documents and the charts, grouped by subject."""

    template_name = "workorders/documents.html"
    roles = READERS

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        subjects = dict.fromkeys(document.subject for document in SIGNABLE.values() if document.subject)
        choosers = [SubjectForm(model, request) for model in subjects]
        wanted = SIGNABLE.get(request.GET.get("document", ""))
        for form in choosers:
            if wanted and wanted in form.documents and form.is_valid():
                return redirect(Paper(wanted, form.cleaned_data["subject"], request.user).url())
        return self.show(choosers=choosers, **documents_context(request, None))


def _one_page(sheet: Sheet, number: str | None) -> tuple[Any, Sheet]:
    """A chart with one page of its lines."""
    [lines] = (block for block in sheet.blocks if isinstance(block, Grid))
    page = Paginator(lines.rows, CHART_LINES_SHOWN).get_page(number)
    shown = replace(lines, rows=list(page))
    return page, replace(sheet, blocks=[shown if block is lines else block for block in sheet.blocks])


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
            # Without the row that could not be opened, or else without the whole query.
            kept = {name: value for name, value in request.GET.items() if name != "edit" and "edit" in request.GET}
            return redirect(f"{request.path}?{urlencode(kept)}".rstrip("?"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        paper, user = self.opened.paper, self.request.user
        context |= {"paper": paper, "state": state_badge(paper)}
        if "refusal" in context:
            return context
        is_current, is_draft = self.opened.revision in (None, paper.standing), paper.standing is None
        sheet, editor = self.opened.sheet(), context.pop("editor", None)
        if is_current and is_draft and not editor and (key := self.request.GET.get("edit")):
            editor = filling.Editor(paper, key)
        if is_chart := paper.document.is_chart:
            context["page"], sheet = _one_page(sheet, self.request.GET.get("page"))
        if is_chart or not is_current:
            parts = [filling.Section(block) for block in sheet.blocks]
        else:
            parts = (filling.sections_of if is_draft else filling.signed_sections)(paper, sheet.blocks)
        if paper.document.has_period and not paper.is_partial:
            about = {"part" if isinstance(paper.subject, Part) else "equipment": paper.subject}
            signed = Revision.objects.filter(document=paper.document.name, superseded_at=None, **about)
            context["signed_periods"] = signed.exclude(series=paper.series).defer("sheet").order_by("-since")[:12]
        return context | {
            "sheet": sheet,
            "parts": parts,
            # A form that was refused because the document was signed meanwhile has no place in it.
            ("editor" if is_draft else "late_editor"): editor,
            "here": paper.url() + ("&" if paper.since else "?"),
            "back": urlencode({"next": paper.url()}),
            "is_current": is_current,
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
        if "save" in sent or "remove" in sent:
            return self.fill_in(filling.Editor(paper, request.GET.get("edit", ""), sent))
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

    def fill_in(self, editor: filling.Editor) -> HttpResponse:
        paper, place, sent = editor.paper, editor.place, self.request.POST
        if not (editor.remove() if "remove" in sent else editor.save(self.request.FILES.getlist("photo"))):
            return self.show(editor=editor)
        messages.success(self.request, _("The changes are saved."))
        if sent.get("save") == "next" and place.following:
            return redirect(paper.url(edit=place.following.key) + "#editor")
        return redirect(
            f"{paper.url()}#{place.kind.name}-{filling.NEW}" if "remove" in sent else f"{paper.url()}#{place.key}"
        )


class PdfPage(DocumentPage):
    http_method_names = ["get"]

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.opened.pdf()
