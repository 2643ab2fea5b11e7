"""Finds the client's IP address, also behind trusted proxies."""

from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """The nearest address that is not a trusted proxy. Earlier forwarded addresses may be forged by the client."""
    address = _parse(request.META.get("REMOTE_ADDR", ""))
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    while address and hops and any(address in network for network in settings.TRUSTED_PROXIES):
        if (earlier := _parse(hops.pop())) is None:
            break
        address = earlier
    if isinstance(address, IPv6Address):
        # One subscriber holds a whole /64, and could take a new address for each guess.
        address = ip_network((int(address), 64), strict=False).network_address if address.is_global else address
    return str(address) if address else None


def _parse(text: str) -> IPv4Address | IPv6Address | None:
    text = text.strip()
    if text.startswith("["):  # Some proxies add the port.
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
