"""The webhook address guard, with the resolver and the connections mocked: nothing here opens a socket."""

import socket
from ipaddress import ip_network
from unittest.mock import Mock

import pytest

from cmms.webhooks import transport
from cmms.webhooks.addresses import is_allowed, target_of

PUBLIC = "93.184.215.14"
PRIVATE = [
    *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1", "224.0.0.1"),
    *("255.255.255.255", "::1", "::", "fe80::1%eth0", "fd00::1", "fec0::1", "ff02::1", "::ffff:10.0.0.1", "::10.0.0.1"),
    *("64:ff9b::10.0.0.1", "2002:a00:1::", "2001:0:a00:1::"),
]


@pytest.fixture(autouse=True)
def network(monkeypatch, settings):
    settings.WEBHOOK_NETWORKS = []
    mocked = Mock()
    mocked.connect.side_effect = ConnectionRefusedError
    monkeypatch.setattr(socket, "getaddrinfo", mocked.resolve)
    monkeypatch.setattr("urllib3.util.connection.create_connection", mocked.connect)
    return mocked


def found(*addresses):
    return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (address, 443)) for address in addresses]


def tried(network):
    return [call.args[0] for call in network.connect.call_args_list]


def test_only_public_addresses_are_allowed():
    public = [PUBLIC, "2606:2800:21f::1", f"::ffff:{PUBLIC}", f"64:ff9b::{PUBLIC}"]

    assert [address for address in [*PRIVATE, *public] if is_allowed(address)] == public


def test_a_site_opens_only_the_networks_that_it_names(settings):
    settings.WEBHOOK_NETWORKS = [ip_network("10.1.0.0/16")]

    assert [address for address in PRIVATE if is_allowed(address)] == ["10.1.2.3"]


def test_a_name_that_leads_to_a_private_address_is_not_connected_to(network):
    network.resolve.return_value = found("10.0.0.1", "::1")

    assert transport.post("https://erp.invalid/", b"", {}).fault == "private-address"
    assert tried(network) == []


def test_the_connection_goes_to_the_very_address_that_was_checked(network):
    network.resolve.side_effect = [found("10.0.0.1", PUBLIC, "2606:2800:21f::1"), found("10.0.0.2")]

    assert transport.post("https://erp.invalid/", b"", {}).fault == "connection"
    assert tried(network) == [(PUBLIC, 443), ("2606:2800:21f::1", 443)]


def test_an_unknown_name_is_a_fault(network):
    network.resolve.side_effect = socket.gaierror

    assert transport.post("https://erp.invalid/", b"", {}).fault == "unknown-host"


def test_an_address_is_split_as_it_is_sent():
    assert target_of("HTTP://[fd00::1]:81/a?b=é#c") == (False, "fd00::1", 81, "[fd00::1]:81", "/a?b=%C3%A9")
    assert target_of("https://erp") == (True, "erp", 443, "erp", "/")


@pytest.mark.parametrize(
    "url",
    [
        *("erp.invalid", "ftp://erp.invalid/", "https://", "https://me:word@erp.invalid/", "https://erp.invalid:0/"),
        *("https://erp.invalid:99999/", "https://erp..invalid/", "https://erp.invalid/\r\nX: y", "http://10.0.0.1/"),
    ],
)
def test_a_bad_address_is_refused_when_it_is_saved(api, url):
    answer = api.post("/api/v1/webhooks/", {"code": "erp", "name": "ERP", "url": url, "on_failures": True})

    assert (answer.status_code, list(answer.json())) == (400, ["url"])
