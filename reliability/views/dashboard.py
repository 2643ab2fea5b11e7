from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from cmms.core import registry
from cmms.core.access import EVERYONE, READERS
from cmms.core.views.base import Page
from equipment.models import Equipment
from reliability import dashboard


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
