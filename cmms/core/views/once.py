"""A form that is sent twice, by a double tap or a retry, acts once."""

import hashlib
from collections.abc import Callable
from typing import TypeVar

from django.db import transaction
from django.http import HttpResponseBase, HttpResponseRedirect

from cmms.core.http import SignedInRequest
from cmms.core.models import IdempotentRequest

FIELD = "once"

R = TypeVar("R", bound=HttpResponseBase)


def act_once(request: SignedInRequest, act: Callable[[], R], *, field: str = FIELD) -> R | HttpResponseRedirect:
    """Run `act` once for a form. A repeat waits and gets the same redirect. A refused form may be sent again."""
    if field not in request.POST:
        return act()
    # The content counts too: someone who goes back to a form and changes it means a second record.
    mark = hashlib.sha256(f"{request.path}?{request.POST.urlencode()}".encode()).hexdigest()
    with transaction.atomic():
        kept, is_new = IdempotentRequest.objects.get_or_create(user=request.user, key=f"form {mark}")
        if not is_new:
            return HttpResponseRedirect(str(kept.answer))
        response = act()
        if isinstance(response, HttpResponseRedirect):
            kept.answer = response.url
            kept.save()
        else:
            kept.delete()
        return response
