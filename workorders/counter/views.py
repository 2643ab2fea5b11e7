from cmms.core.access import BUYERS
from cmms.core.views.base import Page


class CounterPage(Page):
    template_name = "base.html"
    roles = BUYERS
