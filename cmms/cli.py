"""The `cmms` command: Django's management utility under another name."""

import gc
import io
import os
import sys
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from cmms import data_folder, garbage
from cmms.stack_room import with_room


def main() -> None:
    _speak_utf8()
    garbage.collect_rarely()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")
    # Settings are read before a command parses its options, so this one is looked at here.
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        data_folder.switch_to_demo()
    try:
        with_room(execute_from_command_line, ["cmms", *sys.argv[1:]])
    except (ImproperlyConfigured, data_folder.Unusable) as error:
        sys.exit(f"cmms: {error}")
    finally:
        gc.freeze()  # Python would otherwise walk all that is loaded several times as it exits.


def _speak_utf8() -> None:
    """In an ASCII locale, as under cron, start again in Python's UTF-8 mode, which cannot be switched on later."""
    is_the_command = Path(sys.argv[0]).name in ("cmms", "manage.py")
    if sys.getfilesystemencoding() == "ascii" and is_the_command and "utf8" not in sys._xoptions:
        os.environ["PYTHONUTF8"] = "1"
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    # In any other narrow encoding, a letter that cannot be printed must not stop a command that has done its work.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="backslashreplace")
