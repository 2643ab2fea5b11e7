from django.utils.translation import gettext_lazy as _

from cmms.core import navigation, registry
from cmms.core.access import EVERYONE, READERS
from cmms.core.declarations import Panel
from cmms.core.menus import Menu
from cmms.core.navigation import Link
from equipment.models import Equipment
from workorders.models import JobTemplate, Manufacture, WorkOrder
from workorders.views.documents import documents_context

navigation.add_page(Link(Menu.WORK, _("Documents"), "documents", "files", READERS))

for model, roles in ((WorkOrder, EVERYONE), (Equipment, READERS), (JobTemplate, READERS), (Manufacture, READERS)):
    registry.kind_of(model).tabs.append(
        Panel("documents", _("Documents"), "workorders/papers.html", documents_context, roles, order=70)
    )
