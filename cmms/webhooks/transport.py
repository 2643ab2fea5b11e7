"""One POST to an allowed address, within a time limit. It uses no proxy, follows no redirect and reads no body."""

import socket
import ssl
import threading
import time
from contextlib import closing, suppress
from http.client import HTTPException
from typing import NamedTuple

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError, NewConnectionError
from urllib3.exceptions import TimeoutError as TimedOut
from urllib3.util.ssl_match_hostname import CertificateError

from cmms.webhooks.addresses import Target, allowed_addresses, target_of
from cmms.webhooks.models import Fault

CONNECT_SECONDS, TOTAL_SECONDS = 4.0, 10.0


class Answer(NamedTuple):
    status: int | None = None
    fault: str = ""
    retry_after: int = 0


def post(url: str, body: bytes, headers: dict[str, str]) -> Answer:
    target = target_of(url)
    try:
        addresses = allowed_addresses(target)
    except OSError:
        return Answer(fault=Fault.UNKNOWN_HOST)
    answer, deadline = Answer(fault=Fault.PRIVATE), time.monotonic() + TOTAL_SECONDS
    for address in addresses:
        if (left := deadline - time.monotonic()) <= 0:
            break
        with closing(_connection(target, address, min(CONNECT_SECONDS, left))) as connection:
            try:
                connection.connect()
            except (OSError, HTTPError, CertificateError) as error:
                answer = Answer(fault=_fault_of(error))
            else:
                return _exchange(connection, target.path, body, {**headers, "Host": target.authority}, deadline)
    return answer


def _connection(target: Target, address: str, timeout: float) -> HTTPConnection:
    if target.is_secure:
        # The certificate is verified against the host name, although the connection is to the IP address.
        return HTTPSConnection(address, target.port, timeout=timeout, server_hostname=target.host)
    return HTTPConnection(address, target.port, timeout=timeout)


def _exchange(connection: HTTPConnection, path: str, body: bytes, headers: dict[str, str], deadline: float) -> Answer:
    # A socket's own limit starts again with each byte, so a receiver that trickles would never meet it.
    watchdog = threading.Timer(deadline - time.monotonic(), _hang_up, [connection.sock])
    connection.timeout = TOTAL_SECONDS
    watchdog.start()
    try:
        connection.request("POST", path, body, headers, preload_content=False)
        with closing(connection.getresponse()) as response:
            wait = response.headers.get("Retry-After", "")
            return Answer(response.status, retry_after=int(wait) if wait.isdecimal() and len(wait) < 10 else 0)
    except (OSError, HTTPError, HTTPException) as error:
        return Answer(fault=Fault.TIMEOUT if time.monotonic() >= deadline else _fault_of(error))
    finally:
        watchdog.cancel()


def _hang_up(sock: socket.socket) -> None:
    with suppress(OSError):
        socket.socket.shutdown(sock, socket.SHUT_RDWR)  # Beneath TLS, which another thread is reading.


def _fault_of(error: Exception) -> Fault:
    if isinstance(error, ssl.SSLError | CertificateError):
        return Fault.TLS
    # urllib3 derives a refused connection from its timeout.
    is_late = isinstance(error, TimeoutError | TimedOut) and not isinstance(error, NewConnectionError)
    return Fault.TIMEOUT if is_late else Fault.CONNECTION
