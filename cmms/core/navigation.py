"""The menu and the list of all pages. Kinds of record name their heading; apps add other pages with `add_page`."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from django.urls import get_script_prefix
from django.utils.translation import get_language
from django_stubs_ext import StrOrPromise

from cmms.core import registry
from cmms.core.access import NOBODY, Roles
from cmms.core.menus import DAILY, Menu
from cmms.core.models import User
from cmms.core.reversing import address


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
    # A list that no menu has, and whose pages belong to this one.
    stands_for: str = ""

    @property
    def url(self) -> str:
        return address(self.url_name)


class Group(NamedTuple):
    title: StrOrPromise
    links: list[Link]


_pages: list[Link] = []


def add_page(link: Link) -> None:
    _pages.append(link)


def landing_url(user: User) -> str:
    greeting = [link for link in _pages if user.role in link.greets]
    return (greeting or daily_links(user))[0].url


def daily_links(user: User) -> list[Link]:
    """The role's short menu, led by its first page."""
    links = {link.url_name: link for link in _links(user)}
    return [links[name] for name in DAILY[user.role].split() if name in links]


def sidebar(user: User) -> Iterator[Group]:
    """Every page that the user may open, by heading."""
    permitted = _links(user)
    for menu in Menu:
        if links := [link for link in permitted if link.menu is menu]:
            yield Group(menu.value, sorted(links, key=lambda link: not link.leads))


def listed_page(user: User, path: str) -> str:
    """The address of the user's listed page that a path belongs to, such as a record's list. It may be empty."""
    addresses = _addresses(user.role, len(_pages), get_script_prefix())
    start = max((url for url in addresses if path == url or (url != "/" and path.startswith(url))), default="")
    return addresses.get(start, "")


@cache
def _addresses(role: str, _pages_added: int, _prefix: str) -> dict[str, str]:
    """The listed pages, by the start of the addresses that belong to each."""
    links = _links(User(role=role))
    listed = {url: url for url in (address("all-pages"), *(link.url for link in links))}
    return listed | {address(link.stands_for): link.url for link in links if link.stands_for}


def _links(user: User) -> list[Link]:
    return [link for link in (*_lists(get_language()), *_pages) if user.role in link.roles]


@cache
def _lists(_language: str) -> list[Link]:
    return [Link(k.menu, k.title, f"{k.name}:list", k.icon, k.access.view) for k in registry.kinds.values() if k.menu]
