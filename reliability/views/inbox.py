from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.db.models import Count, Max, Q, Sum

from cmms.core import registry
from cmms.core.access import READERS
from cmms.core.views.base import Page
from reliability.advising import sentences
from reliability.models import Advice, AdviceKind, AdviceStatus, Proposal
from reliability.reports.advice import saving_range

PAGE_SIZE = 20


class InboxPage(Page):
    template_name = "reliability/inbox.html"
    roles = READERS

    def stamp(self) -> object:
        return Advice.objects.aggregate(Max("computed_at"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        kind, user, chosen = registry.kind_of(Advice), self.request.user, self.request.GET.get("kind", "")
        waiting = kind.queryset(user).filter(status=AdviceStatus.OPEN)
        waiting = waiting.filter(kind=chosen) if chosen in AdviceKind.values else waiting
        page = Paginator(waiting, PAGE_SIZE).get_page(self.request.GET.get("page"))
        rows = [
            {
                "advice": advice,
                "headline": sentences.headline(advice),
                "present": sentences.present(advice),
                "range": saving_range(advice),
                "actions": kind.offered_actions(advice, user),
            }
            for advice in page
        ]
        return context | {
            "page": page,
            "rows": rows,
            "kinds": AdviceKind.choices,
            "chosen": chosen,
            "back": urlencode({"next": self.request.get_full_path()}),
            "saving": waiting.aggregate(total=Sum("yearly_saving", filter=Q(yearly_saving__gt=0)))["total"],
            **Advice.objects.visible_to(user).aggregate(needing=Count("pk", filter=Q(proposal=Proposal.ENTER))),
        }
