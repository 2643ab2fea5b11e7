"""What the pages of failures, orders and claims say about warranty."""

from typing import Any

from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.display import badge, money
from cmms.core.http import SignedInRequest
from equipment.warranty import add_warranty
from workorders.models import WarrantyClaim
from workorders.models.warranty import ClaimState
from workorders.warranty import claims

TONES: dict[str, str] = {ClaimState.OPEN: "info", ClaimState.RECOVERED: "good", ClaimState.REFUSED: "bad"}


def state(claim: WarrantyClaim) -> str:
    return badge(claim.get_state_display(), TONES[claim.state])


def cautions(repair: claims.Repair) -> list[str]:
    found = [str(cover) for cover in claims.covering(repair)]
    return [" ".join([*found, _("Ask the supplier before you repair it or buy parts.")])] if found else []


def _figures(repair: claims.Repair, made: list[WarrantyClaim]) -> list[tuple[str, str]]:
    cost, recovered = claims.cost_of(repair), sum(claim.recovered or 0 for claim in made)
    figures = [(_("Cost"), money(cost)), (_("Recovered under warranty"), money(recovered))]
    return figures if cost is None else [*figures, (_("Cost after recovery"), money(cost - recovered))]


def of_repair(request: SignedInRequest, repair: claims.Repair) -> dict[str, Any]:
    add_warranty([repair])
    user, kind = request.user, registry.kind_of(WarrantyClaim)
    seen = claims.claims_for(repair).visible_to(user).select_related("supplier")
    made = list(seen) if kind.allows(user, "view") else []
    return {
        "covers": claims.covering(repair),
        "claims": [(claim, state(claim)) for claim in made],
        "figures": _figures(repair, made) if made else [],
        "claim_url": registry.kind_of(type(repair)).url("claim", repair.pk) if kind.allows(user, "add") else "",
    }


def of_claim(request: SignedInRequest, claim: WarrantyClaim) -> dict[str, Any]:
    repair: Any = claim.failure or claim.order
    return {"covers": claims.covering(repair), "figures": _figures(repair, list(claims.claims_for(repair)))}
