from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class TabularConfig(AppConfig):
    name = "cmms.tabular"

    def ready(self) -> None:
        from cmms.tabular.wizard.links import add_links

        autodiscover_modules("imports")
        add_links()
