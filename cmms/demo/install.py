"""The demo: one simulated quarry with the catalogue's own laws, and a user for each role."""

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from cmms.core.access import Role
from cmms.core.models import Location, User
from cmms.core.services.users import users
from cmms.data_folder import secret
from cmms.demo.build import build
from cmms.demo.catalogue.layout import SECTIONS, SITE
from cmms.demo.quarry import Quarry
from cmms.demo.simulation import true_to_catalogue

SEED = "demo"
PIT, PIT_TECHNICIAN = "NORTH", "north-technician"


def install_demo() -> list[str]:
    """Build the demo unless it is there, and return the lines that say how to sign in."""
    password = secret(settings.DATA_DIR, "demo-password", size=9)
    with transaction.atomic():
        # The audit trail still knows the site after a visitor has renamed it.
        if not Location.history.filter(code=SITE).exists():
            _install(make_password(password))
    return [
        ", ".join(Role.values),
        f"{PIT_TECHNICIAN} (sees only the {SECTIONS[PIT]})",
        f"Password for all: {password}",
    ]


def _install(password_hash: str) -> None:
    staff = {role.value: User(username=role.value, role=role, password=password_hash) for role in Role}
    users.save_all(list(staff.values()), by=None)

    quarry = Quarry(true_to_catalogue(SEED), timezone.now().replace(microsecond=0), authors=staff)
    build(quarry)

    limited = User(username=PIT_TECHNICIAN, role=Role.TECHNICIAN, password=password_hash)
    limited.pending_links["locations"] = [quarry.locations[PIT]]
    users.save(limited, by=staff[Role.ADMIN])
