"""Bulk actions on the ticked rows of a listing."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Listed, User
from cmms.core.text import code_key
from cmms.tabular.listings.listing import Choice, Listing


@transaction.atomic
def choose(listing: Listing, choice: Choice, codes: Collection[str], *, by: User, **given: Any) -> Sequence[Listed]:
    """Run a bulk action on the ticked rows as they are now, which may not be as the user last saw them."""
    if not codes:
        raise RuleBroken(_("Choose at least one row."), field="parts")
    offered = {row.part.key: row for row in listing.rows(by) if choice.offered(row)}
    wanted = {code_key(code): code for code in codes}
    if gone := [code for key, code in wanted.items() if key not in offered]:
        raise Conflict(_("There is nothing to do for “%s”: the list has changed.") % gone[0], field="parts")
    return choice.run([offered[key] for key in wanted], **given, by=by)
