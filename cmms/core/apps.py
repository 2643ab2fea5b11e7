from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.module_loading import autodiscover_modules

from cmms.core.postgresql import tuning


class CoreConfig(AppConfig):
    name = "cmms.core"

    def ready(self) -> None:
        import cmms.celery  # noqa: F401  Shared tasks bind to this app.

        autodiscover_modules("kinds")
        post_migrate.connect(tuning.tune, sender=self)
