from django import template
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

register = template.Library()


@register.filter
def session_mark(request: HttpRequest) -> str:
    """Tells one sign-in from the next, without giving its key to the page."""
    return salted_hmac("session mark", request.session.session_key or "", algorithm="sha256").hexdigest()[:16]
