from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from cmms.core.forms.passwords import hours_valid
from cmms.core.management.base import PlantCommand, storable
from cmms.core.models import User
from cmms.core.security import passwords


class Command(PlantCommand):
    help = "Print a one-time link with which a user chooses a new password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", type=storable)

    def handle(self, *args: Any, user: str, **options: Any) -> None:
        owner = User.objects.with_code(user).first()
        if owner is None:
            raise CommandError(f"There is no user {user!r}.")
        link = settings.SITE_URL + passwords.give_link(owner, by=None)
        where = "" if settings.SITE_URL else ", after the site's address"
        self.stdout.write(f"{owner.username} can open this once, within {hours_valid()} hours{where}: {link}")
