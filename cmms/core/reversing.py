"""Django's `reverse`, for the addresses that a page holds by the hundred."""

from functools import lru_cache

from django.urls import get_script_prefix, reverse

# Marks the place of an id in an address. No route or prefix holds this number.
STAND_IN = 918_273_645_546_372_819


def address(name: str, *arguments: object) -> str:
    """The address of a named route. Unless an argument is something else than an id, it is reversed only once."""
    if all(type(argument) is int and argument >= 0 for argument in arguments):
        return _pattern(name, len(arguments), get_script_prefix()).format(*arguments)
    return reverse(name, args=arguments)


@lru_cache(maxsize=4096)
def _pattern(name: str, ids: int, _prefix: str) -> str:
    return reverse(name, args=[STAND_IN] * ids).replace(str(STAND_IN), "{}")
