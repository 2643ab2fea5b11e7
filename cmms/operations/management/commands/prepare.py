from typing import Any

from django.conf import settings
from django.urls import reverse

from cmms.core.management.base import PlantCommand
from cmms.core.services.users import first_administrator_key


class Command(PlantCommand):
    help = "Create or upgrade the database, and print the link that creates the first administrator if there is none."
    upgrades_shared_database = True

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write("The database is up to date.")
        if key := first_administrator_key():
            address = settings.SITE_URL or "http://localhost:8000"
            self.stdout.write(f"Create the first administrator, once, at {address}{reverse('set-up', args=[key])}")
