"""The engine's exceptions, for bad input and for data that have no fit."""


def gettext_noop(message: str) -> str:
    """Marks a message for the catalogue, where it is not given straight to an error."""
    return message


class EngineError(ValueError):
    """A refusal. `code` is stable. `message` is plain English, kept apart from the `words` that fill it, so that
    callers can translate it."""

    def __init__(self, message: str, code: str = "refused", **words: str | float) -> None:
        plain = {name: word if isinstance(word, str) else f"{word:,.10g}" for name, word in words.items()}
        super().__init__(message % plain if words else message)
        self.message, self.code, self.words = message, code, words


class BadData(EngineError):
    """The input is impossible or past a limit. `row` is the index, from 0, of the first row at fault, if any is."""

    def __init__(self, message: str, code: str = "bad-data", row: int | None = None, **words: str | float) -> None:
        super().__init__(message, code, **words)
        self.row = row


class NoFit(EngineError):
    """The data are valid, but their likelihood has no maximum to report."""


NO_FAILURE = "no-failure"
FAILURES_AT_LONGEST_TIME = "failures-at-longest-time"
NO_INTERIOR_MAXIMUM = "no-interior-maximum"
SCALE_OUT_OF_RANGE = "scale-out-of-range"
NO_SURVIVOR = "no-survivor"
ONE_TIME_FITS_ALL = "one-time-fits-all"
SHAPE_TOWARDS_ZERO = "shape-towards-zero"
LOCATION_AT_FIRST_FAILURE = "location-at-first-failure"
LOCATION_AT_ZERO = "location-at-zero"

_NO_FIT_MESSAGES = {
    NO_SURVIVOR: gettext_noop("No life law can be fitted, because no unit is known to have lasted any time."),
    ONE_TIME_FITS_ALL: gettext_noop(
        "No life law can be fitted, because one and the same life would explain every observation."
    ),
    SHAPE_TOWARDS_ZERO: gettext_noop(
        "No life law can be fitted, because the likelihood has no interior maximum: it keeps rising as the law spreads."
    ),
    LOCATION_AT_FIRST_FAILURE: gettext_noop(
        "The three-parameter likelihood has no interior maximum: it keeps rising as the location nears the first "
        "failure. Use two parameters."
    ),
    LOCATION_AT_ZERO: gettext_noop(
        "The three-parameter likelihood has no interior maximum: it falls as the location leaves zero. "
        "Use two parameters."
    ),
    NO_FAILURE: gettext_noop("No life law can be fitted, because there is no failure."),
    FAILURES_AT_LONGEST_TIME: gettext_noop(
        "No life law can be fitted, because every failure lies at the longest time observed."
    ),
    NO_INTERIOR_MAXIMUM: gettext_noop(
        "No life law can be fitted, because the units were already in service when observation began "
        "and no shape above zero explains their failures best."
    ),
    SCALE_OUT_OF_RANGE: gettext_noop(
        "No life law can be fitted, because the best scale is too large or too small to compute."
    ),
}


def no_fit(code: str) -> NoFit:
    return NoFit(_NO_FIT_MESSAGES[code], code)
