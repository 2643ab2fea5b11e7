from django.apps import AppConfig


class WorkOrdersConfig(AppConfig):
    name = "workorders"

    def ready(self) -> None:
        import workorders.receivers
        import workorders.scheduling.receivers  # noqa: F401
