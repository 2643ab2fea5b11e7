"""What holds for every kind of record, on its pages and its API routes alike."""

from copy import deepcopy

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils.html import escape
from rest_framework.test import APIClient

from cmms.core import registry
from cmms.core.access import BUYERS, EVERYONE, PLANNERS, Role
from cmms.core.models import Token, User
from tests import plant
from tests.cmms.core.walking import (
    as_json,
    as_typed,
    each_kind,
    entries_for,
    every_entered_kind,
    every_kind,
    export_url,
    record_pages,
    route,
    text_of,
    undone,
)
from tests.samples import SAMPLES, Scene, store

# Other roles get a shorter form, which the kind's own tests cover.
ENTERED_IN_FULL_BY = {"work-orders": PLANNERS, "stock-movements": BUYERS}
# A user sees only their own.
PERSONAL = {"tokens"}
WITHOUT_FREE_TEXT = {"required-documents"}
MARKUP = """<b id='x'>"Ünï" & {{ 7 }} %s</b>"""


@pytest.fixture(scope="module")
def _credentials(django_db_setup, django_db_blocker):
    """A session and a token for each role. Signing in again for each kind would take a fifth of these tests' time."""
    with django_db_blocker.unblock(), undone():
        credentials = {}
        for role in Role.values:
            user, browser = plant.add_user(role), Client()
            browser.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
            credentials[role] = browser.cookies, store(Token(user=user, name="Test")).secret
        yield credentials


@pytest.fixture
def staff(_credentials, db):
    return list(User.objects.filter(username__in=Role.values))


@pytest.fixture
def admin(_credentials, db):
    return User.objects.get(username="admin")


@pytest.fixture
def pages_as(_credentials, client):
    def sign_in(user):
        client.cookies = deepcopy(_credentials[user.role][0])
        return client

    return sign_in


@pytest.fixture
def api_as(_credentials):
    client = APIClient()

    def authorise(user):
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {_credentials[user.role][1]}")
        return client

    return authorise


def each_with_a_record(kind, staff):
    """Pairs of a user and a record: their own if the kind is personal, else one that all share."""
    shared = None if kind.name in PERSONAL else Scene("a").make(kind)
    return [(user, shared or Scene(user.role, owner=user).make(kind)) for user in staff]


def test_every_kind_has_a_sample():
    assert SAMPLES.keys() == registry.kinds.keys(), "Add a sample of the new kind to tests/samples."


@pytest.mark.one_database
@every_kind
def test_only_the_roles_that_may_view_a_kind_see_it(kind, staff, pages_as, api_as):
    for user, record in each_with_a_record(kind, staff):
        pages, api = pages_as(user), api_as(user)

        listed, shown = pages.get(kind.url("list")), api.get(route(kind, record))
        answers = [listed, shown, pages.get(record.get_absolute_url()), api.get(route(kind))]

        if kind.allows(user, "view"):
            assert {answer.status_code for answer in answers} == {200}, user.role
            assert f'href="{record.get_absolute_url()}"' in text_of(listed)
            assert shown.json() in answers[-1].json()["results"]
        else:
            assert {answer.status_code for answer in [*answers, pages.get(export_url(kind))]} == {403}, user.role


@pytest.mark.one_database
@every_kind
def test_nothing_is_shown_without_signing_in(kind, db, client):
    record = Scene("a").make(kind)

    for url in [kind.url("list"), export_url(kind), *record_pages(kind, record)]:
        assert client.get(url).url.startswith("/sign-in/")
    assert client.get(route(kind)).status_code == client.get(route(kind, record)).status_code == 401


@pytest.mark.one_database
@every_entered_kind
def test_the_page_and_the_api_add_the_same_record_for_the_same_roles(kind, staff, admin, pages_as, api_as):
    shared = None if kind.name in PERSONAL else entries_for(kind, Scene("a").draft(kind), admin)
    for user in staff:
        if kind.allows(user, "add") and user.role not in ENTERED_IN_FULL_BY.get(kind.name, EVERYONE):
            continue
        sent, typed = shared or entries_for(kind, Scene(user.role, owner=user).draft(kind), admin)
        pages, api = pages_as(user), api_as(user)
        for client, url, entry in [(pages, kind.url("add"), typed), (api, route(kind), sent)]:
            with undone():
                answer = client.post(url, entry)
                added = [as_json(kind, record, admin) for record in kind.model.objects.filter(created_by=user)]

            assert added == ([sent] if kind.allows(user, "add") else []), (user.role, url)
            assert (answer.status_code in (403, 405)) != kind.allows(user, "add")


@pytest.mark.one_database
@every_entered_kind
def test_saving_a_record_as_it_is_shown_changes_no_field(kind, staff, admin, pages_as, api_as):
    record = Scene("a").make(kind)
    sent = as_json(kind, record, admin)
    typed = as_typed(kind.form_class(instance=kind.queryset(admin).get(pk=record.pk), user=admin))

    for user in staff:
        with undone():
            kind.model.objects.filter(pk=record.pk).update(created_by=user)
            on_page = pages_as(user).post(kind.url("edit", record.pk), typed)
            by_api = api_as(user).put(route(kind, record), sent)
            authors = list(kind.model.history.filter(id=record.pk, history_type="~").values_list("history_user"))
            assert as_json(kind, record, admin) == sent

        if kind.allows(user, "change"):
            assert (on_page.status_code, by_api.status_code, authors) == (302, 200, [(user.pk,)] * 2), user.role
        else:
            assert (on_page.status_code, by_api.status_code in (403, 405), authors) == (403, True, []), user.role


@pytest.mark.one_database
@every_entered_kind
def test_the_page_and_the_api_delete_for_the_same_roles(kind, staff, pages_as, api_as):
    for user, record in each_with_a_record(kind, staff):
        kind.model.objects.filter(pk=record.pk).update(created_by=user)
        for send, url in [
            (pages_as(user).post, kind.url("delete", record.pk)),
            (api_as(user).delete, route(kind, record)),
        ]:
            with undone():
                answer = send(url)
                is_gone = not kind.model.objects.filter(pk=record.pk).exists()

            assert is_gone == kind.allows(user, "delete"), (user.role, url)
            assert answer.status_code in ((204, 302) if is_gone else (403, 405))


@pytest.mark.one_database
@each_kind(lambda kind: kind.actions)
def test_an_action_is_for_its_roles_alone(kind, staff, pages_as, api_as):
    record = Scene("a").make(kind)

    for user in staff:
        for step in kind.actions:
            with undone():
                on_page = pages_as(user).get(kind.url(step.name, record.pk))
                by_api = api_as(user).post(route(kind, record, step.name), {})

            is_theirs = user.role in kind.action_roles()[step.name] & step.roles
            assert on_page.status_code == (200 if is_theirs else 403)
            assert by_api.status_code in ((204 if step.deletes else 200, 400, 409) if is_theirs else (403,))


@each_kind(lambda kind: not kind.is_entered)
def test_nobody_writes_what_workers_compute(kind, api):
    record = Scene("a").make(kind)

    answers = [api.post(route(kind), {}), api.patch(route(kind, record), {}), api.delete(route(kind, record))]

    assert {answer.status_code for answer in answers} == {405}


@pytest.mark.one_database
@every_kind
def test_queries_do_not_grow_with_the_rows(kind, pages, api):
    def count_queries():
        counts = {}
        for client, url in visits:
            with CaptureQueriesContext(connection) as queries:
                text_of(client.get(url))
            counts[url] = len(queries)
        return counts

    record = Scene("a").make(kind)
    urls = [kind.url("list"), export_url(kind), record.get_absolute_url()]
    urls += [kind.url("pick"), kind.url("changes")] if kind.is_entered else []
    visits = [(api, route(kind)), *((pages, url) for url in urls)]
    with_one = count_queries()

    for tag in "bcd":
        Scene(tag).make(kind)

    assert count_queries() == with_one
    assert with_one.pop(route(kind)) <= 7
    assert with_one.pop(record.get_absolute_url()) <= 25
    assert max(with_one.values()) <= 20


@pytest.mark.one_database
@every_kind
def test_what_users_type_stays_text(kind, pages):
    record = Scene("a", text=MARKUP).make(kind)
    urls = [kind.url("list"), *record_pages(kind, record), "/search/?q=uni"]
    if kind.is_entered:
        urls += [kind.url(verb, record.pk) for verb, roles in _forms(kind) if roles]
        urls += [kind.url("changes"), *([kind.url("add")] if kind.access.add else [])]

    shown = {url: text_of(pages.get(url)) for url in urls}

    assert [url for url, html in shown.items() if "<b id=" in html] == []
    assert escape(MARKUP) in shown[record.get_absolute_url()] or kind.name in WITHOUT_FREE_TEXT


def _forms(kind):
    return [("edit", kind.access.change), ("delete", kind.access.delete), *((a.name, a.roles) for a in kind.actions)]


@every_kind
def test_a_list_sorts_by_each_column_and_loses_no_row(kind, admin):
    for tag in "ab":
        Scene(tag).make(kind)
    stored = sorted(kind.queryset(admin).values_list("pk", flat=True))

    for column in kind.columns:
        for order in (column, f"-{column}"):
            table = kind.table_class(kind.queryset(admin), user=admin, order_by=order)
            assert sorted(record.pk for record in table.data) == stored, order


@each_kind(lambda kind: getattr(kind.model, "code_field", ""))
def test_a_code_matches_whatever_its_case_and_spaces(kind, admin, api):
    record, field = Scene("Éa").make(kind), kind.model.code_field
    respelled = f"  {record.natural_code.swapcase()} "

    found = api.get(route(kind), {field: respelled}).json()["results"]
    twin = api.post(route(kind), as_json(kind, record, admin) | {field: respelled})

    assert [row["id"] for row in found] == [record.pk]
    assert (twin.status_code, list(twin.json())) == ((400, [field]) if kind.access.add else (405, ["detail"]))
