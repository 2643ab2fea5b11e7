"""Settings come from the environment. With nothing set, the product runs embedded: see docs/operations.md."""

# ruff: noqa: F403

from cmms.settings.api import *
from cmms.settings.pages import *
from cmms.settings.security import *
from cmms.settings.services import *
from cmms.settings.site import *
from cmms.settings.sso import *
from cmms.settings.tls import *
