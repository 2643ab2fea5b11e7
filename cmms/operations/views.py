from datetime import timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.timesince import timesince
from django.utils.translation import gettext as _

from cmms.core.access import MANAGERS
from cmms.core.display import NOTHING
from cmms.core.views.base import Page
from cmms.operations.status import Status, status_for


class StatusPage(Page):
    template_name = "operations/status.html"
    roles = MANAGERS

    @cached_property
    def status(self) -> Status:
        return status_for(self.request.user)

    def stamp(self) -> object:
        return vars(self.status) | {"oldest_stale_seconds": self._oldest(), "ok": self.status.ok}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        shown = {"status": self.status, "oldest": self._oldest(), "uses_redis": bool(settings.REDIS_URL)}
        return super().get_context_data(**context, **shown)

    def _oldest(self) -> str:
        if (seconds := self.status.oldest_stale_seconds) is None:
            return NOTHING
        if seconds < 60:
            return _("%d s") % seconds
        return timesince(timezone.now() - timedelta(seconds=seconds), depth=1)
