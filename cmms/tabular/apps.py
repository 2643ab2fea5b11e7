from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class TabularConfig(AppConfig):
    name = "cmms.tabular"

    def ready(self) -> None:
        autodiscover_modules("imports")
