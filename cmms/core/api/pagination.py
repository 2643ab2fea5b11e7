from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request

from cmms.core.errors import RuleBroken


class Pagination(CursorPagination):
    """Cursor pagination in order of creation, so that records added meanwhile neither repeat nor hide others."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def decode_cursor(self, request: Request) -> Cursor | None:
        try:
            cursor = super().decode_cursor(request)
            if cursor and cursor.position is not None:
                int(cursor.position)  # DRF passes it to the database unchecked.
        except (NotFound, ValueError) as error:
            raise RuleBroken(_("Follow `next` as it was given."), field=self.cursor_query_param) from error
        return cursor
