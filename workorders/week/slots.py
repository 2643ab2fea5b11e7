"""The panels that higher apps add to the week's page."""

from cmms.core.declarations import Panel

# Each is shown above the board. Its `context` is called with the request and the week's Monday.
panels: list[Panel] = []
