from django import template

from cmms.core.batches import plain_values
from cmms.core.models import User

register = template.Library()


@register.simple_tag
def unread_count(user: User) -> int:
    unread = "SELECT count(*) FROM core_notification WHERE user_id = %s AND read_at IS NULL"
    return plain_values(unread, user.pk)[0] if getattr(user, "pk", None) else 0
