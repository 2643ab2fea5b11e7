from cmms.core.access import PLANNERS
from cmms.core.views.base import Page


class CodingPage(Page):
    template_name = "base.html"
    roles = PLANNERS
