"""Adds import links to the sidebar and to the lists of records."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.core import navigation
from cmms.core.access import STAFF
from cmms.core.declarations import Kind, Tool
from cmms.core.menus import Menu
from cmms.core.navigation import Link
from cmms.tabular.importing.targets import importable_kinds


def add_links() -> None:
    navigation.add_page(Link(Menu.PLANT, _("Import"), "imports", "file-up", STAFF))
    for kind in importable_kinds().values():
        kind.tools.append(_tool(kind))


def _tool(kind: Kind[Any]) -> Tool:
    def url(request: object, record: object) -> str:
        return "" if record else f"{reverse('imports')}?kind={kind.name}"

    return Tool(_("Import"), "file-up", url, kind.access.add & STAFF)
