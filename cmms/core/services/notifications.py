from collections import defaultdict
from collections.abc import Iterable

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.text import Truncator
from django_stubs_ext import StrOrPromise

from cmms.core import kind_index
from cmms.core.access import Roles
from cmms.core.batches import in_batches
from cmms.core.dispatch import wake_after_commit
from cmms.core.models import Listed, Location, Notification, User
from cmms.core.models.notifications import NotificationQuerySet
from cmms.core.models.users import LocationLimit
from cmms.core.services.users import users as user_service
from cmms.core.tasks import mail_notifications

LONGEST_TEXT = 500


def users_with(roles: Roles) -> QuerySet[User]:
    return User.objects.filter(role__in=roles, is_active=True)


def notify(users: Iterable[User | None], text: StrOrPromise, record: Listed, *, by: User | None = None) -> None:
    """Tell those of `users` who are active and may see `record`, but not the one who acted. Give lazy text."""
    notify_all([(users, text, record)], by=by)


def notify_all(news: Iterable[tuple[Iterable[User | None], StrOrPromise, Listed]], *, by: User | None = None) -> None:
    """Bulk version of `notify`. Its queries grow with the users' distinct location limits, not with the records."""
    addressed = [
        (user, text, record)
        for users, text, record in news
        for user in dict.fromkeys(users)
        if user and user.is_active and user != by and kind_index.kind_of(type(record)).allows(user, "view")
    ]
    visible = _visible_pairs([(user, record) for user, _text, record in addressed])
    now = timezone.now()
    notifications = [
        Notification(
            user=user,
            text=_written_for(user, text),
            path=path,
            mail_due_at=now if settings.SENDS_MAIL and user.wants_mail and user.email else None,
        )
        for user, text, record in addressed
        if (path := record.get_absolute_url() if (user, record) in visible else record.url_beyond_limits(user))
    ]
    Notification.objects.bulk_create(notifications, batch_size=500)
    if any(notification.mail_due_at for notification in notifications):
        wake_after_commit(mail_notifications)


def _written_for(user: User, text: StrOrPromise) -> str:
    with translation.override(user.reading_language):
        return Truncator(str(text).replace("\0", "")).chars(LONGEST_TEXT)[:LONGEST_TEXT]


def _visible_pairs(pairs: list[tuple[User, Listed]]) -> set[tuple[User, Listed]]:
    """The pairs in which the user may see the record. Users with the same visibility condition share a query."""
    _load_limits([user for user, _record in pairs])
    groups = defaultdict(list)
    for user, record in pairs:
        groups[type(record), record.visibility(user)].append((user, record))
    visible = set()
    for (model, condition), group in groups.items():
        if condition:
            batches = in_batches({record.pk for _user, record in group})
            seen = model.objects.visible_to(group[0][0]).values_list("pk", flat=True)
            ids = {pk for batch in batches for pk in seen.filter(pk__in=batch)}
            group = [(user, record) for user, record in group if record.pk in ids]
        visible.update(group)
    return visible


def _load_limits(users: list[User]) -> None:
    """Fill `location_ids` for all of them, which would otherwise cost a query each."""
    users = [user for user in users if "location_ids" not in vars(user)]
    roots = defaultdict(set)
    for batch in in_batches({user.pk for user in users}):
        for user_id, location_id in LocationLimit.objects.filter(user__in=batch).values_list("user", "location"):
            roots[user_id].add(location_id)
    within = {limit: Location.objects.ids_within(list(limit)) for limit in set(map(frozenset, roots.values()))}
    for user in users:
        user.location_ids = within.get(frozenset(roots[user.pk]))


def mark_read(notifications: NotificationQuerySet) -> int:
    """Mark notifications as read, and cancel their pending mail."""
    return notifications.unread().update(read_at=timezone.now(), mail_due_at=None)


def choose_mail(user: User, *, wanted: bool) -> None:
    stored = User.objects.get(pk=user.pk)
    stored.wants_mail = wanted
    user_service.save(stored, by=stored)
