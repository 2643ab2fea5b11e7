"""Role permissions. Which records a user may see is decided by `visible_to`, on every queryset."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMIN = "admin", _("Administrator")
    MANAGER = "manager", _("Manager")
    PLANNER = "planner", _("Planner")
    STOREKEEPER = "storekeeper", _("Storekeeper")
    TECHNICIAN = "technician", _("Technician")
    REQUESTER = "requester", _("Requester")
    VIEWER = "viewer", _("Viewer")


Roles = frozenset[str]

NOBODY: Roles = frozenset()
ADMINS: Roles = frozenset({Role.ADMIN})
MANAGERS = ADMINS | {Role.MANAGER}
PLANNERS = MANAGERS | {Role.PLANNER}
MAINTAINERS = PLANNERS | {Role.TECHNICIAN}
BUYERS = PLANNERS | {Role.STOREKEEPER}
STAFF = MAINTAINERS | BUYERS
READERS = STAFF | {Role.VIEWER}
REPORTERS = STAFF | {Role.REQUESTER}
EVERYONE = READERS | REPORTERS


@dataclass(frozen=True)
class Access:
    """The roles that may do each thing to a kind of record."""

    view: Roles
    add: Roles = NOBODY
    change: Roles = NOBODY
    delete: Roles = NOBODY
    # Roles that may pick such a record in a form, although they may not open it.
    choose: Roles = NOBODY

    @classmethod
    def of(cls, *, view: Roles, edit: Roles) -> "Access":
        return cls(view=view, add=edit, change=edit, delete=edit)

    @property
    def pick(self) -> Roles:
        return self.view | self.choose

    @property
    def attach(self) -> Roles:
        return self.add | self.change
