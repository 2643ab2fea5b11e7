import socket
from typing import Any

from django.core.management import CommandError, CommandParser

from cmms.core.management.base import PlantCommand
from cmms.operations import pulses


class Command(PlantCommand):
    help = "Succeed if a worker, or beat, is running on this host with REDIS_URL. It is a container's health check."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("job", choices=[job.value for job in pulses.Job])

    def handle(self, *args: Any, job: str, **options: Any) -> None:
        heard = pulses.listen()
        if heard is None:
            raise CommandError("Redis does not answer.")
        if not any(pulse.job == job and pulse.host == socket.gethostname() for pulse in heard):
            raise CommandError(f"No {job} on this host has reported in the last {pulses.SILENCE_SECONDS} seconds.")
