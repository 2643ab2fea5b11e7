"""SSRF guard: a webhook may reach only the public internet, and the networks that the site allows."""

import socket
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from urllib3.util import parse_url

PORTS = {"http": 80, "https": 443}
GLOBAL_UNICAST, NAT64 = IPv6Network("2000::/3"), IPv6Network("64:ff9b::/96")


class Target(NamedTuple):
    is_secure: bool
    host: str
    port: int
    # The Host header.
    authority: str
    path: str


def target_of(url: str) -> Target:
    """Parse a webhook's URL, or raise ValueError. Saving and sending both use this, so they cannot disagree."""
    parts = parse_url(url)
    if parts.scheme not in PORTS or not parts.host or parts.port == 0 or parts.auth is not None:
        raise ValueError(url)
    if " " in url or not url.isprintable():
        raise ValueError(url)
    host = parts.host.strip("[]")
    host.encode("idna")  # Encode as the resolver will, which refuses an empty or overlong label.
    port = parts.port or PORTS[parts.scheme]
    return Target(parts.scheme == "https", host, port, parts.netloc or host, parts.request_uri)


def web_address(url: str) -> None:
    try:
        target_of(url)
    except ValueError as error:
        message = _("Give an address that begins with https:// or http://, with no user name or password in it.")
        raise ValidationError(message) from error


def is_allowed(text: str) -> bool:
    """Whether a webhook may reach this IP address. Raises ValueError if the text is not one."""
    address = ip_address(text)
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        address = address.ipv4_mapped
    return _is_public(address) or any(address in network for network in settings.WEBHOOK_NETWORKS)


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv4Address):
        return address.is_global and not address.is_multicast
    if address in NAT64:
        return _is_public(IPv4Address(address.packed[-4:]))
    # The two tunnels carry an IPv4 address, which may be a private one.
    return address in GLOBAL_UNICAST and address.is_global and not address.sixtofour and not address.teredo


def allowed_addresses(target: Target) -> list[str]:
    """Resolve the host to allowed addresses. Connect to one of these: a second DNS lookup may answer otherwise."""
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    return [address for address in dict.fromkeys(str(entry[4][0]) for entry in found) if is_allowed(address)]
