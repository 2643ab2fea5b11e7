from django.apps import AppConfig


class WebhooksConfig(AppConfig):
    name = "cmms.webhooks"

    def ready(self) -> None:
        from cmms.webhooks import receivers  # noqa: F401
