from rest_framework.pagination import CursorPagination


class Pagination(CursorPagination):
    """In order of creation, so that records added meanwhile neither repeat nor hide others."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
