"""The `cmms` command: Django's management utility under another name."""

import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from cmms import data_folder


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")
    # Settings are read before a command parses its options, so this one is looked at here.
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        data_folder.switch_to_demo()
    try:
        execute_from_command_line(["cmms", *sys.argv[1:]])
    except (ImproperlyConfigured, data_folder.Unusable) as error:
        sys.exit(f"cmms: {error}")
