from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from cmms.core.access import EVERYONE
from cmms.core.models import Notification
from cmms.core.paging import PAGE_SIZE
from cmms.core.services import notifications
from cmms.core.views.base import Page


class NotificationsPage(Page):
    template_name = "core/notifications.html"
    roles = EVERYONE

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        inbox = Notification.objects.visible_to(self.request.user)
        page = Paginator(inbox, PAGE_SIZE).get_page(self.request.GET.get("page"))
        return {"page": page, "has_unread": inbox.unread().exists(), "sends_mail": settings.SENDS_MAIL}


class ReadPage(Page):
    """Marks one notification read and opens its record, or marks them all."""

    roles = EVERYONE
    http_method_names = ["post"]

    def post(self, request: Any, pk: int | None = None) -> HttpResponse:
        inbox = Notification.objects.visible_to(request.user)
        if pk is None:
            notifications.mark_read(inbox)
            return redirect("notifications")
        notification = get_object_or_404(inbox, pk=pk)
        notifications.mark_read(inbox.filter(pk=pk))
        return redirect(notification.path)


class MailChoicePage(Page):
    roles = EVERYONE
    http_method_names = ["post"]

    def post(self, request: Any) -> HttpResponse:
        wanted = "wanted" in request.POST
        notifications.choose_mail(request.user, wanted=wanted)
        messages.success(request, _("Mail is turned on.") if wanted else _("Mail is turned off."))
        return redirect("notifications")
