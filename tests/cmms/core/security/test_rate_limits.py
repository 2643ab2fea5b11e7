import socket
import time
from concurrent.futures import ThreadPoolExecutor
from ipaddress import ip_network

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from redis import Redis

from cmms.core.security import counters, rates
from cmms.core.security.addresses import client_address
from tests import plant

ROUTE = "/api/v1/locations/"


def sign_in(client, username, password="wrong", via=""):
    return client.post("/sign-in/", {"username": username, "password": password}, headers={"X-Forwarded-For": via})


def test_a_token_over_its_limit_waits_and_another_does_not(api_as, admin, settings, monkeypatch):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"token": 2}
    busy, other = api_as(admin), api_as(admin)

    *allowed, refused = [busy.get(ROUTE) for _ in range(3)]

    assert [answer.status_code for answer in (*allowed, refused, other.get(ROUTE))] == [200, 200, 429, 200]
    assert refused.json() == {"detail": "Too many requests. Try again in 1 minute."}
    then = time.time() + int(refused["Retry-After"])
    monkeypatch.setattr(time, "time", lambda: then)
    assert busy.get(ROUTE).status_code == 200


def test_a_user_over_the_limit_waits_and_a_neighbour_does_not(pages, pages_as, settings):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"user": 2}

    answers = [pages.get(url) for url in ("/locations/", ROUTE, "/locations/", "/healthz")]

    assert [answer.status_code for answer in answers] == [200, 200, 429, 200]
    assert "<h1>Too many requests" in answers[2].text
    assert pages_as(plant.add_user("viewer")).get("/locations/").status_code == 200


def test_thousands_of_requests_pass_by_default_and_any_number_without_a_limit(settings):
    assert not any(limit.spend("script") for limit in (rates.USER, rates.TOKEN) for _ in range(10_000))
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"token": 0}
    assert not rates.TOKEN.spend("script")


def test_counting_a_read_writes_nothing_to_the_database(api, pages):
    with CaptureQueriesContext(connection) as queries:
        api.get(ROUTE)
        pages.get("/locations/")

    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_bad_tokens_are_stopped_and_a_good_one_at_that_address_goes_on(api, client):
    answers = [client.get(ROUTE, headers={"Authorization": f"Bearer guess{n}"}) for n in range(31)]

    assert [answer.status_code for answer in answers] == [401] * 30 + [429]
    assert api.get(ROUTE).status_code == 200


def test_a_stranger_cannot_keep_the_server_making_its_schema(client):
    for _ in range(20):
        rates.SCHEMAS.spend("127.0.0.1")

    assert client.get("/api/v1/schema/").status_code == 429


def test_trying_a_password_on_many_names_is_stopped(admin, client):
    assert [sign_in(client, f"user{n}").status_code for n in range(31)] == [200] * 30 + [429]
    assert sign_in(client, "admin", plant.PASSWORD).status_code == 429


def test_a_whole_shift_signs_in_from_one_address(admin, client):
    assert {sign_in(client, "admin", plant.PASSWORD).status_code for _ in range(50)} == {302}


@pytest.mark.parametrize(("proxies", "neighbour"), [([], 429), ([ip_network("127.0.0.1")], 302)])
def test_the_lockout_believes_only_a_trusted_proxy(admin, client, settings, proxies, neighbour):
    settings.TRUSTED_PROXIES, settings.AXES_FAILURE_LIMIT = proxies, 1
    sign_in(client, "admin", via="192.0.2.1")

    locked = sign_in(client, "admin", plant.PASSWORD, via="192.0.2.9, 192.0.2.1")

    assert (locked.status_code, locked["Retry-After"]) == (429, "900")
    assert sign_in(client, "admin", plant.PASSWORD, via="192.0.2.2").status_code == neighbour


@pytest.mark.parametrize(
    ("peer", "forwarded", "expected"),
    [
        ("192.0.2.7", "192.0.2.1", "192.0.2.7"),
        ("10.0.0.1", "192.0.2.9, 192.0.2.1, 10.0.0.2", "192.0.2.1"),
        ("::ffff:10.0.0.1", "192.0.2.1:4711", "192.0.2.1"),
        ("10.0.0.1", "[2a00:1:2:3:4::5]:4711", "2a00:1:2:3::"),
        ("10.0.0.1", "192.0.2.9, unknown", "10.0.0.1"),
        ("10.0.0.1", "", "10.0.0.1"),
        ("", "192.0.2.1", None),
    ],
)
def test_the_client_is_the_nearest_address_that_is_no_proxy(rf, settings, peer, forwarded, expected):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/8")]

    assert client_address(rf.get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded)) == expected


def test_a_flood_of_names_does_not_wipe_a_high_count():
    for name in ["guesser"] * 5 + [f"name{n}" for n in range(200)]:
        counters.shared().add(name, 60)

    assert counters.shared().read("guesser", 60).total == 5


def test_a_clock_set_back_does_not_prolong_a_wait(monkeypatch):
    earlier = counters.shared().add("ana", 60).ends_at - 3600
    monkeypatch.setattr(time, "time", lambda: earlier)

    assert counters.shared().read("ana", 60).total == 0


@pytest.mark.one_database
def test_processes_add_to_the_same_count_in_redis(redis_url):
    first, second = (counters.Counters(redis_url=redis_url) for _ in range(2))

    assert [process.add("secret-token", 60).total for process in (first, second, first)] == [1, 2, 3]
    assert second.read("secret-token", 60).ends_at == pytest.approx(time.time() + 60, abs=30)
    assert [b"secret" in key for key in Redis.from_url(redis_url).scan_iter()] == [False]


def test_while_redis_is_away_a_process_counts_by_itself(caplog):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        alone = counters.Counters(redis_url=f"redis://127.0.0.1:{closed.getsockname()[1]}")

        assert [alone.add("ana", 60).total for _ in range(2)] == [1, 2]
    assert caplog.text.count("by itself") == 1


def test_the_first_requests_of_a_process_open_the_store_in_turn(settings, monkeypatch):
    settings.RATE_LIMIT_REDIS_URL, steps = "redis://127.0.0.1/0", []

    def open_slowly(*args, **kwargs):
        steps.append("begin")
        time.sleep(0.02)
        steps.append("end")

    monkeypatch.setattr(counters, "storage_from_string", open_slowly)
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(counters.open_counters, [None] * 3))

    assert steps == ["begin", "end"] * 3
