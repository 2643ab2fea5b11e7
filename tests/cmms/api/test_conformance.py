"""The API answers as its schema says, and never with a server error.

With FUZZ_EXAMPLES=20 in the environment, every operation gets that many generated requests, and not only a sample.
"""

import os
import random
import re
import zlib
from contextlib import suppress

import pytest
import schemathesis
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from cmms.core import registry
from cmms.core.models import Token
from cmms.core.services import attachments
from cmms.core.services.users import tokens
from cmms.tabular.wizard import services as imports
from reliability.pipeline.worker import refresh_stale
from reliability.workbench.analyses import ANALYSES
from reliability.workbench.sources import SOURCES
from tests.cmms.core.walking import entries_for, undone
from tests.samples import Scene

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 0))
SEED = int(os.environ.get("FUZZ_SEED", 1))
ONLY = os.environ.get("FUZZ_ONLY", "")
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def operations():
    described = OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={})
    schema = schemathesis.openapi.from_file(described.decode())
    schema.app = get_wsgi_application()
    return [found for result in schema.get_all_operations() if re.search(ONLY, (found := result.ok()).label)]


class Plant:
    """One record of every kind, and by route a body that is accepted."""

    def __init__(self, admin):
        token = tokens.save(Token(user=admin, name="Fuzz"), by=None)
        self.headers = {"Authorization": f"Bearer {token.secret}", "Accept-Encoding": "identity"}
        self.ids, self.bodies, self.departures = {}, {}, {}
        for number, (name, kind) in enumerate(registry.kinds.items()):
            self.ids[name] = Scene(f"old{number}").make(kind).pk
            if kind.access.add:
                self.bodies[name] = entries_for(kind, Scene(f"new{number}").draft(kind), admin)[0]
        refresh_stale()
        for name, analysis in ANALYSES.items():
            self.bodies[f"analyses/{name}"] = dict(analysis.example)
            self.bodies[f"analyses/{name}/studies"] = {"input": dict(analysis.example)}
        for name, model in SOURCES:
            source = registry.kind_of(model).name
            self.bodies[f"analyses/{name}/from-records"] = {"source": f"{source}/{self.ids[source]}"}
        machine = registry.kinds["equipment"].model.objects.first()
        self.ids["attachments"] = attachments.attach(machine, [SimpleUploadedFile("a.txt", b"a")], by=admin)[0].pk
        self.ids["imports"] = imports.receive(SimpleUploadedFile("a.csv", b"code,name\nA,B\n"), "causes", by=admin).pk
        self.ids["documents"] = self.ids["work-orders"]

    def id_for(self, operation):
        return self.ids.get(operation.path.split("/")[3], 1)

    def body_for(self, operation):
        return self.bodies.get(operation.path.removeprefix("/api/v1/").removesuffix("{id}/").strip("/"))

    def send(self, case):
        with undone():
            try:
                answer = case.call(headers=self.headers)
                case.validate_response(answer, checks=CHECKS)
            except FailureGroup as group:
                problem = "; ".join(" ".join(str(failure).split())[:300] for failure in group.exceptions)
            except Exception as error:
                problem = repr(error)
            else:
                return answer.status_code
        self.departures[case.operation.label] = f"{problem} {case.path_parameters} {case.query} {case.body!a:.1500}"
        return None


@pytest.fixture
def plant(admin, settings):
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 0)
    # As Django's own test client does: a request would close the connection that holds the test's transaction.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield Plant(admin)
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def is_in_sample(operation):
    return zlib.crc32(operation.label.encode()) % 40 == 0


def has_sound_request(operation):
    # These routes share their code with a sibling, so a sample of them is enough.
    is_repeat = re.search("(history|attachments|analyses/.*/studies)/$", operation.path)
    is_plain = operation.method.upper() in ("GET", "POST") and set(re.findall("{(.*?)}", operation.path)) <= {"id"}
    return is_plain and (EXAMPLES or not is_repeat or is_in_sample(operation))


def test_sound_and_generated_requests_are_answered_as_the_schema_says(operations, plant):
    statuses = {operation.label: send_sound(operation, plant) for operation in filter(has_sound_request, operations)}
    for operation in operations if EXAMPLES else filter(is_in_sample, operations):
        for mode in GenerationMode:
            send_generated(operation, mode, plant)

    assert not plant.departures, "\n\n".join(f"{label}: {text}" for label, text in plant.departures.items())
    # Refusals conform too, so a run that met nothing else would prove little.
    known = [
        operation.label
        for operation in operations
        if plant.body_for(operation) and "from-records" not in operation.path
    ]
    assert [label for label in known if statuses.get(label, 0) >= 300] == []


def send_sound(operation, plant):
    parts = {"path_parameters": {"id": plant.id_for(operation)}} if "{id}" in operation.path else {}
    if operation.method.upper() == "POST":
        parts |= {"body": plant.body_for(operation) or {}, "media_type": "application/json"}
    return plant.send(operation.Case(**parts))


def send_generated(operation, mode, plant):
    chance, sound = random.Random(f"{SEED} {operation.label}"), plant.body_for(operation)

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES or 3,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def send(case):
        # Left to chance, hardly a request would name a record that exists, and so reach the rules.
        if "id" in (case.path_parameters or {}) and chance.random() < 0.9:
            case.path_parameters["id"] = plant.id_for(operation)
        if sound and isinstance(case.body, dict) and case.body and chance.random() < 0.8:
            kept = chance.sample(sorted(case.body), min(len(case.body), 2))
            case.body = sound | {name: case.body[name] for name in kept}
        plant.send(case)

    with suppress(Unsatisfiable):  # An operation without input has no invalid request.
        send()
