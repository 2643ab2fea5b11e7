from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class OperationsConfig(AppConfig):
    name = "cmms.operations"

    def ready(self) -> None:
        from cmms.celery import app
        from cmms.core.access import MANAGERS
        from cmms.core.menus import Menu
        from cmms.core.navigation import Link, add_page
        from cmms.operations import pulses, tasks  # noqa: F401  Tasks also fail in processes that are no worker.

        app.steps["consumer"].add(pulses.WorkerPulse)
        add_page(Link(Menu.SETTINGS, _("System status"), "status", "activity", MANAGERS))
