from typing import Any

from django.apps import AppConfig

from cmms.operations.signals import demo_wanted


def _install(**kwargs: Any) -> list[str]:
    from cmms.demo.install import install_demo  # Large, and needed by this one command.

    return install_demo()


class DemoConfig(AppConfig):
    name = "cmms.demo"

    def ready(self) -> None:
        demo_wanted.connect(_install)
