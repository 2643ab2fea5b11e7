import re

import pytest

from cmms.core import navigation
from cmms.core.access import ADMINS, Role
from cmms.core.menus import DAILY, Menu
from cmms.core.models import User
from tests import plant


def links(html, begin, end):
    return re.findall(r'href="(.+?)"', html.split(begin, 1)[1].split(end, 1)[0])


def menu(client):
    return links(client.get("/pages/").text, '<nav aria-label="Pages">', "</nav>")


@pytest.mark.parametrize("role", Role.values)
def test_a_role_has_a_short_menu_and_the_rest_one_level_down(pages_as, role):
    user = plant.add_user(role)
    client = pages_as(user)
    shown = menu(client)

    assert len(shown) <= 10
    assert (shown[0], shown[-1]) == (navigation.landing_url(user), "/pages/")
    everything = [link.url for group in navigation.sidebar(user) for link in group.links]
    assert links(client.get("/pages/").text, 'class="all-pages"', "</main>") == everything


def test_the_menus_name_pages_that_their_roles_may_open():
    for role, names in DAILY.items():
        assert [link.url_name for link in navigation.daily_links(User(role=role))] == names.split()


def test_a_new_page_goes_one_level_down(pages, monkeypatch):
    monkeypatch.setattr(navigation, "_pages", [*navigation._pages])
    navigation.add_page(navigation.Link(Menu.TOP, "New", "search", "search", ADMINS))

    assert "/search/" not in menu(pages)
    assert "/search/" in links(pages.get("/pages/").text, 'class="all-pages"', "</main>")


def test_a_machine_shows_a_few_tabs_and_the_open_one(pages, pump):
    url = pump.get_absolute_url()
    overview, files = pages.get(url).text, pages.get(f"{url}files/").text

    in_view = links(overview, '<div class="tabs">', "</div>")
    assert in_view == [url + tab for tab in ("", "chart/", "work-orders/", "plans/", "failures/")]
    assert f"{url}files/" in links(overview, "Other tabs", "</nav>")
    assert links(files, '<div class="tabs">', "</div>") == [*in_view, f"{url}files/"]
