"""Translates the engine's errors into the reader's language."""

from django.utils.translation import gettext

from cmms.core import display
from reliability.engine import EngineError


def worded(error: EngineError) -> str:
    message = gettext(error.message)
    return message % {name: _word(name, value) for name, value in error.words.items()} if error.words else message


def _word(name: str, value: str | float) -> str:
    if not isinstance(value, str):
        return display.number(value, 6)
    # Any other text is the user's own, such as the name of a gate.
    return gettext(value) if name == "quantity" else value
