"""Every address, with every method, as each role, as a user of another site and as nobody."""

import re

import pytest
from django.contrib.auth.models import AnonymousUser
from django.contrib.messages.storage.cookie import CookieStorage
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import BadRequest, PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.http import Http404
from django.test import Client, RequestFactory
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver, resolve
from drf_spectacular.generators import SchemaGenerator

from cmms.core import registry
from cmms.core.middleware import SignInRequiredMiddleware
from cmms.core.models import ListedQuerySet, Notification, Token
from cmms.core.services import attachments
from cmms.tabular.wizard.services import receive
from reliability.pipeline.worker import refresh_stale
from tests import plant
from tests.cmms.core.security import rights
from tests.cmms.core.security.rights import GROUPS, NOBODY, ROLES
from tests.cmms.core.security.scripts import SCRIPT
from tests.cmms.core.walking import undone
from tests.samples import Scene, store

METHODS = ["GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE"]
SHARED = {
    "locations": "location",
    "equipment": "machine",
    "equipment-types": "equipment_type",
    "components": "component",
    "suppliers": "supplier",
    "parts": "part",
}
# The codes of the southern machine, its line, its stores and its measurement points.
SOUTHERN = re.compile(r"south\d*-(?:p1|line|depot|point)\b")


def routes(patterns, prefix="/"):
    for pattern in patterns:
        text = re.sub(r"\(\?P<(\w+)>.*?\)|<(?:\w+:)?(\w+)>", r"{\1\2}", str(pattern.pattern))
        route = prefix + re.sub(r"\\Z|[\\^$]", "", text)
        yield from routes(pattern.url_patterns, route) if hasattr(pattern, "url_patterns") else [route]


ROUTES = set(routes(get_resolver().url_patterns))
RIGHTS = [*rights.listed_rights(), *(right for right in rights.usual_rights() if right.route in ROUTES)]


class Plant:
    """One record of every kind in the south, and a northern machine that shares the catalogues with it."""

    def __init__(self):
        self.users = {role: plant.add_user(role) for role in ROLES}
        self.users[NOBODY] = AnonymousUser()
        admin, south = self.users["admin"], Scene("south")
        self.records = {kind: getattr(south, name) for kind, name in SHARED.items()}
        for number, kind in enumerate(kind for kind in registry.kinds.values() if kind.name not in SHARED):
            scene = Scene(f"south{number}", text=f"Words {number}", owner=admin)
            if kind.name not in ("advice", "stock-recommendations", "wear-forecasts"):
                vars(scene).update({name: getattr(south, name) for name in SHARED.values()})
            self.records[kind.name] = scene.make(kind)
        table = SimpleUploadedFile("table.csv", b"code,name\nA,B\n")
        self.records["imports"] = receive(table, "components", by=admin)
        [self.records["attachments"]] = attachments.attach(south.machine, [SimpleUploadedFile("a", b"a")], by=admin)
        self.records["notifications"] = Notification.objects.create(user=admin, text=south.machine.code, path="/")
        north = Scene("north")
        north.equipment_type = south.equipment_type
        plant.fit(south.part, north.machine, 0, 500)
        self.outsider = plant.add_user("manager", north.location, username="outsider")
        refresh_stale()


@pytest.fixture(scope="module")
def site(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        yield Plant()


class Reached(BaseException):
    """Raised when the view queries the records, which shows that it let the user in."""


@pytest.fixture
def stopped_at_the_records(site, db, monkeypatch):
    def reach(*args, **kwargs):
        raise Reached

    def stop(execute, sql, *rest):
        # The site's procedure says who takes an order's steps, and so is a part of the gate.
        if "SAVEPOINT" in sql or 'FROM "workorders_procedurestep"' in sql:
            return execute(sql, *rest)
        raise Reached

    assert all(site.users[role].location_ids is None for role in ROLES)  # Read now, and remembered.
    monkeypatch.setattr(ListedQuerySet, "visible_to", reach)
    monkeypatch.setattr(SchemaGenerator, "get_schema", reach)
    with connection.execute_wrapper(stop):
        yield


def lets_in(request, match, user):
    """Whether the view admits the user. Calls it directly: sixty thousand whole requests would take many minutes."""
    request.user, request.htmx, request.resolver_match = user, False, match
    request.session, request._messages, request._dont_enforce_csrf_checks = SessionStore(), CookieStorage(request), True
    if SignInRequiredMiddleware(match.func).process_view(request, match.func, (), match.kwargs):
        return False
    try:
        return match.func(request, **match.kwargs).status_code not in (401, 403, 405)
    except PermissionDenied:
        return False
    except (Reached, Http404, BadRequest):
        return True


def test_every_route_has_its_rights_written_down():
    known = {right.route for right in RIGHTS}

    assert not ROUTES - known, "Add these to docs/access.md or to rights.py."
    assert not known - ROUTES
    assert set(rights.KINDS) == set(registry.kinds)


@pytest.mark.one_database
def test_each_method_lets_in_its_roles_and_no_others(site, stopped_at_the_records):
    wrong = []
    for right in RIGHTS:
        match = resolve(url := right.url(site.records))
        for method in METHODS:
            request = RequestFactory().generic(method, url)
            let_in = {name for name, user in site.users.items() if lets_in(request, match, user)}
            least, most = bounds(right, method)
            if not least <= let_in <= most:
                wrong.append(f"{method} {url} lets in {sorted(let_in - most)}, keeps out {sorted(least - let_in)}")

    assert not wrong, "\n".join(wrong)


def bounds(right, method):
    """Who must be let in, and who may be."""
    if NOBODY in right.methods.get("GET", ()):
        return right.methods.get(method, set()), GROUPS["public"]
    if method == "HEAD":
        return set(), right.methods.get("GET", set())
    if method == "OPTIONS":  # It describes a route, and shows no record.
        return set(), GROUPS["everyone"]
    return (right.methods.get(method, set()),) * 2


class Visitor:
    """Sends whole requests: to pages with a session, and to the API with a token."""

    def __init__(self, site, user=None):
        self.records, self.pages, self.api = site.records, Client(raise_request_exception=False), Client()
        if user:
            self.pages.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
            self.api = Client(headers={"Authorization": f"Bearer {store(Token(user=user, name='Walk')).secret}"})

    def send(self, method, right):
        client = self.api if right.route.startswith("/api/") else self.pages
        with undone():
            answer = client.generic(method, right.url(self.records))
            answer.body = answer.getvalue().decode(errors="replace")
        return answer


@pytest.mark.one_database
def test_nobody_is_sent_to_sign_in(site, db):
    visitor = Visitor(site)
    for right in RIGHTS:
        method, roles = next(iter(right.methods.items()))
        if NOBODY not in roles:
            answer = visitor.send(method, right)
            assert answer.status_code == 401 or answer["Location"].startswith("/sign-in/?next="), right.route


@pytest.mark.one_database
def test_a_viewer_who_gets_as_far_as_a_record_changes_nothing(site, db):
    visitor = Visitor(site, site.users["viewer"])
    for right in RIGHTS:
        for method, roles in right.methods.items():
            if method != "GET" and "viewer" in roles and right.about:
                with CaptureQueriesContext(connection) as queries:
                    visitor.send(method, right)
                assert not [q for q in queries if q["sql"].startswith(("INSERT", "UPDATE", "DELETE"))], right


@pytest.mark.one_database
def test_a_user_of_another_site_finds_nothing_of_this_one(site, db):
    visitor, wrong = Visitor(site, site.outsider), []
    for right in RIGHTS:
        for method, roles in right.methods.items():
            # An empty form that is sent to a shared address shows no more than its GET.
            if "manager" in roles and NOBODY not in roles and (right.is_limited or method == "GET"):
                answer = visitor.send(method, right)
                found = SOUTHERN.findall(answer.body) + SCRIPT.findall(answer.body)
                if found or answer.status_code not in ([404] if right.is_limited else [200, 302, 400, 403, 404]):
                    wrong.append(f"{method} {right.url(site.records)} answers {answer.status_code} with {found}")

    assert not wrong, "\n".join(wrong)


def test_an_administrator_opens_what_the_other_site_does_not_find(site, db):
    visitor = Visitor(site, site.users["admin"])
    pages = [right for right in RIGHTS if right.is_limited and right.route == f"/{right.about}/{{pk}}/"]

    answers = {right.about: visitor.send("GET", right) for right in pages}

    assert {answer.status_code for answer in answers.values()} == {200}
    assert SOUTHERN.search(answers["failures"].body)
    assert not [kind for kind, answer in answers.items() if SCRIPT.search(answer.body)]
