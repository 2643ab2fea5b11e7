"""Translates text for a reader other than the current user."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.functional import lazy
from django_stubs_ext import StrOrPromise


def site_language() -> translation.override:
    """Switch to the site's language, for text that the product writes into a record and everyone then reads."""
    return translation.override(settings.LANGUAGE_CODE)


def in_every_language(write: Callable[[], str]) -> dict[str, str]:
    """Render a text in every language, for a worker, which cannot know who will read what it stores."""
    texts = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            texts[code] = write()
    return texts


def in_active_language(texts: dict[str, str]) -> str:
    return texts.get(translation.get_language()) or texts["en"]


_deferred = lazy(lambda write: write(), str)


def for_each_reader(write: Callable[[], str]) -> StrOrPromise:
    """Lazy text, rendered with its numbers and dates in the language that is active when it is read."""
    return _deferred(write)


def filled_for_each_reader(message: StrOrPromise, **words: Any) -> StrOrPromise:
    """`message % words` for a lazy message, which the operator would translate at once."""
    return for_each_reader(lambda: str(message) % words)
