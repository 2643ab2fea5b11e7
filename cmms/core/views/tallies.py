from functools import cached_property
from typing import Any

from django.http import HttpResponse

from cmms.core.models import StoredTally
from cmms.core.views.base import Page


class TalliedPage(Page):
    """A page that shows a stored tally in a large plant. While that is old, the page waits for the new one."""

    def latest_tally(self) -> StoredTally | None:
        raise NotImplementedError

    @cached_property
    def tally(self) -> StoredTally | None:
        return self.latest_tally()

    def stamp(self) -> object:
        return self.tally.computed_at if self.tally and self.tally.is_stale else None

    def show(self, **context: Any) -> HttpResponse:
        return super().show(tally=self.tally, **context)
