import contextlib
import os
import signal
import sys
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.urls import reverse
from waitress.server import create_server

from cmms import embedded
from cmms.core.management.base import PlantCommand
from cmms.core.services.users import first_administrator_key
from cmms.operations.signals import demo_wanted
from cmms.wsgi import application

EVERY_ADDRESS = ("0.0.0.0", "::")


class Command(PlantCommand):
    help = "Serve the product. Without REDIS_URL, the Celery worker and beat run in this process too."
    upgrades_shared_database = True

    def add_arguments(self, parser: CommandParser) -> None:
        # cmms.cli looks for --demo before the settings are read, and would miss an abbreviation.
        parser.allow_abbrev = False
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
        parser.add_argument("--demo", action="store_true", help="serve the simulated plant, from a folder of its own")

    def handle(self, *args: Any, host: str, port: int, demo: bool, **options: Any) -> None:
        server = self.listen(host, port)
        sign_ins = [line for _receiver, lines in demo_wanted.send(Command) for line in lines or ()] if demo else []
        is_open = host in EVERY_ADDRESS
        name = "127.0.0.1" if is_open else f"[{host}]" if ":" in host else host
        if not settings.SITE_URL and not os.environ.get("CMMS_ALLOWED_HOSTS"):
            settings.ALLOWED_HOSTS.append("*" if is_open else name)
        address = settings.SITE_URL or f"http://{name}:{getattr(server, 'effective_port', port)}"

        self.stdout.write(f"Proactive CMMS is at {address}/\nIts data is in {settings.DATA_DIR}")
        if sign_ins:
            self.stdout.write("The plant is simulated. Sign in as:\n" + "\n".join(f"  {line}" for line in sign_ins))
        if key := first_administrator_key():
            self.stdout.write(f"Create the first administrator, once, at {address}{reverse('set-up', args=[key])}")
        self.stdout.flush()

        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        with contextlib.nullcontext() if settings.REDIS_URL else embedded.worker_and_beat():
            server.run()

    def listen(self, host: str, port: int) -> Any:
        if not 0 <= port <= 65535:
            raise CommandError(f"There is no port {port}.")
        try:
            return create_server(
                application,
                host=host,
                port=port,
                threads=8,
                max_request_body_size=2 * settings.MAX_REQUEST_BYTES,
                # The site checks the proxy headers itself.
                clear_untrusted_proxy_headers=not (settings.TRUSTED_PROXIES or settings.SECURE_PROXY_SSL_HEADER),
            )
        except (OSError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}. Try another --port or --host.") from error
