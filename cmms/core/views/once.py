"""A form that is sent twice, by a double tap or a retry, acts once."""

from collections.abc import Callable

from django.db import transaction
from django.http import HttpResponseBase, HttpResponseRedirect

from cmms.core.kind import SignedInRequest
from cmms.core.models import IdempotentRequest

FIELD = "once"


def act_once(request: SignedInRequest, act: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    """A repeat waits for the first, and lands where that did. A refused form may be sent again."""
    mark = request.POST.get(FIELD, "")
    if not (mark.isascii() and mark.isalnum() and len(mark) <= 64):
        return act()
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
