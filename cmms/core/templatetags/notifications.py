from django import template

from cmms.core.models import Notification, User

register = template.Library()


@register.simple_tag
def unread_count(user: User) -> int:
    return Notification.objects.visible_to(user).unread().count() if getattr(user, "pk", None) else 0
