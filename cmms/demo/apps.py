from typing import Any

from django.apps import AppConfig

from cmms.operations.signals import demo_wanted


def _install(**kwargs: Any) -> list[str]:
    from cmms.demo.install import install_demo  # Imported late: it is large, and only this command needs it.

    return install_demo()


class DemoConfig(AppConfig):
    name = "cmms.demo"

    def ready(self) -> None:
        demo_wanted.connect(_install)
