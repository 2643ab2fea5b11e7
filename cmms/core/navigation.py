"""The sidebar. Kinds of record name their place in it; apps add their other pages with `add_page`."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from django.urls import get_script_prefix, reverse
from django_stubs_ext import StrOrPromise

from cmms.core import registry
from cmms.core.access import NOBODY, Roles
from cmms.core.menus import Menu
from cmms.core.models import User


class Link(NamedTuple):
    menu: Menu
    label: StrOrPromise
    url_name: str
    icon: str
    roles: Roles
    # Whether the page is listed above its menu's lists.
    leads: bool = False
    # The roles that land on it after signing in.
    greets: Roles = NOBODY

    @property
    def url(self) -> str:
        return _address(self.url_name, get_script_prefix())


@lru_cache(maxsize=1024)
def _address(url_name: str, _prefix: str) -> str:
    """Cached `reverse`, because every page renders the whole sidebar."""
    return reverse(url_name)


class Group(NamedTuple):
    title: StrOrPromise
    links: list[Link]


_pages: list[Link] = []


def add_page(link: Link) -> None:
    _pages.append(link)


def landing_url(user: User) -> str:
    return next((link.url for link in _pages if user.role in link.greets), reverse("home"))


def sidebar(user: User) -> Iterator[Group]:
    lists = [Link(k.menu, k.title, f"{k.name}:list", k.icon, k.access.view) for k in registry.kinds.values() if k.menu]
    for menu in Menu:
        if links := [link for link in (*lists, *_pages) if link.menu is menu and user.role in link.roles]:
            yield Group(menu.value, sorted(links, key=lambda link: not link.leads))
