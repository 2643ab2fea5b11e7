"""Changes the site's settings."""

import io
import re
from collections.abc import Sequence
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.conf import settings
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cmms.core import site
from cmms.core.errors import RuleBroken
from cmms.core.models import Site, User
from cmms.core.services.records import Change, RecordService

# Under the limit on a request from someone who is not signed in, as at set-up.
MOST_LOGO_BYTES = 1_000_000
MOST_LOGO_PIXELS = 25_000_000
LOGO_SIDE = 600
LOGO_RULES = gettext_lazy("The logo is a PNG, JPEG, GIF or WebP picture of at most 1 MB and 25 megapixels.")

# Sent in the transaction that gives the site another time zone.
zone_changed = Signal()


@cache
def zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"} | {"UTC"})


def fixed_by_environment(field: str) -> str:
    return _("%(variable)s sets this on the server, so it cannot be changed here.") % {
        "variable": settings.SITE_CHOICES[field].variable
    }


class SiteService(RecordService[Site]):
    def check(self, change: Change[Site]) -> None:
        chosen = change.record
        if chosen.time_zone and chosen.time_zone not in zones():
            raise RuleBroken(_("Give a time zone such as Europe/Bucharest."), field="time_zone")
        # Imports strip the currency from amounts, so it must hold nothing that a number does.
        if re.search(r"[\d\s.,'()+<>&\"%-]", chosen.currency):
            raise RuleBroken(_("Give a currency's code or sign, such as EUR or €."), field="currency")
        if chosen.language and chosen.language not in dict(settings.LANGUAGES):
            raise RuleBroken(
                _("Choose one of these languages: %s.") % ", ".join(dict(settings.LANGUAGES)), field="language"
            )

    def explain(self, change: Change[Site]) -> str:
        was = bytes(change.before.logo or b"") if change.before else b""
        return gettext_noop("The logo was changed.") if was != bytes(change.record.logo or b"") else ""

    def announce(self, changes: Sequence[Change[Site]]) -> None:
        transaction.on_commit(site.announce_change)
        transaction.on_commit(site.follow)
        default = settings.SITE_CHOICES["time_zone"].default
        for change in changes:
            was = (change.before and change.before.time_zone) or default
            if was != (change.record.time_zone or default) and "time_zone" not in settings.SET_BY_ENVIRONMENT:
                zone_changed.send(Site)


sites = SiteService()


def change_site(*, by: User | None, **values: Any) -> Site:
    """Store the given fields. `logo` is the bytes of a picture, or None to remove it."""
    for field in settings.SET_BY_ENVIRONMENT:
        if field in values and values.pop(field) != site.in_force(field):
            raise RuleBroken(fixed_by_environment(field), field=field)
    if values.get("logo") is not None:
        values["logo"] = _as_png(values["logo"])
    stored = site.current()
    for field, value in values.items():
        setattr(stored, field, value)
    return sites.save(stored, by=by)


def _as_png(picture: bytes) -> bytes:
    """The picture drawn again as a small PNG, so that nothing else in the file is kept."""
    from PIL import Image, ImageOps

    png = io.BytesIO()
    if len(picture) > MOST_LOGO_BYTES:
        raise RuleBroken(LOGO_RULES, field="logo")
    try:
        with Image.open(io.BytesIO(picture), formats=["PNG", "JPEG", "GIF", "WEBP"]) as opened:
            if opened.width * opened.height > MOST_LOGO_PIXELS:
                raise RuleBroken(LOGO_RULES)
            image = ImageOps.exif_transpose(opened)
        if image.mode.startswith("I"):  # Converting 16-bit grey would clip it to white.
            image = image.point(lambda level: level / 256)
        image = image.convert("RGBA")
        image.thumbnail((LOGO_SIDE, LOGO_SIDE))
        image.save(png, "PNG")
    except Exception as error:  # Pillow's decoders raise many kinds of error for a damaged file.
        raise RuleBroken(LOGO_RULES, field="logo") from error
    return png.getvalue()
