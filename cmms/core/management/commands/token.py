from typing import Any

from django.core.management import CommandError, CommandParser
from django.db import transaction

from cmms.core.access import Role
from cmms.core.management.base import PlantCommand
from cmms.core.models import Token, User
from cmms.core.services.users import tokens, users


class Command(PlantCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--role", choices=Role.values, help="create the user with this role")

    @transaction.atomic
    def handle(self, *args: Any, user: str, role: str | None, **options: Any) -> None:
        owner = User.objects.with_code(user).first()
        if owner is None:
            if role is None:
                raise CommandError(f"There is no user {user!r}. Give --role to create one.")
            owner = users.save(User(username=user, role=role), by=None)
        elif role and role != owner.role:
            raise CommandError(f"{owner.username} has the role {owner.role}. Change it on the Users page.")
        elif not owner.is_active:
            raise CommandError(f"{owner.username} is inactive, so a token would not work.")
        token = tokens.save(Token(user=owner, name="Command line"), by=None)
        self.stdout.write(f"Token for {owner.username} ({owner.role}), shown only now: {token.secret}")
