import re

import pytest
from django.test.utils import override_script_prefix
from django.urls import NoReverseMatch, reverse

from cmms.core import navigation
from cmms.core.access import ADMINS, Role
from cmms.core.menus import DAILY, Menu
from cmms.core.models import User
from cmms.core.reversing import address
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


def test_the_kept_menu_follows_the_page_the_language_and_the_prefix(pages_as, pump):
    user = plant.add_user(Role.ADMIN)
    client = pages_as(user)

    def marked(path):
        return re.findall(r'href="([^"]+)" aria-current', client.get(path).text.split("</nav>")[0])

    assert marked("/advice/") == ["/inbox/"]
    assert [marked(path) for path in (pump.get_absolute_url(), "/failures/", "/meters/", "/search/")] == [
        ["/equipment/"],
        ["/failures/"],
        ["/pages/"],
        [],
    ]
    with override_script_prefix("/cmms/"):
        assert 'class="menu-link" href="/cmms/failures/"' in client.get("/search/").text
    User.objects.filter(pk=user.pk).update(language="ro")
    romanian = client.get("/search/").text
    assert [words for words in ("All pages", "Ready offline", "Copy the text") if words in romanian] == []


@pytest.mark.parametrize("arguments", [(0,), (7,), (10**18,), ("12",)])
def test_an_address_is_the_one_that_django_gives(arguments):
    assert address("equipment:edit", *arguments) == f"/equipment/{arguments[0]}/edit/"
    with override_script_prefix("/{a} b/"):
        assert address("equipment:edit", *arguments) == reverse("equipment:edit", args=arguments)


@pytest.mark.parametrize("arguments", [(), (-1,), (None,), (True,), (1, 2)])
def test_there_is_no_address_without_a_proper_id(arguments):
    with pytest.raises(NoReverseMatch):
        address("equipment:edit", *arguments)


def test_an_empty_choice_is_blank_on_a_form(pages):
    page = pages.get("/equipment/add/").text

    assert re.search(r'<select name="criticality"[^>]*>\s*<option value="" selected></option>', page)
