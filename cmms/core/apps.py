from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "cmms.core"

    def ready(self) -> None:
        import cmms.celery  # noqa: F401  Shared tasks bind to this app.

        autodiscover_modules("kinds")
