from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from cmms.core.access import EVERYONE, Roles
from cmms.core.models import Notification
from cmms.core.services import notifications


class NotificationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Notification
        fields = ["id", "text", "path", "created_at", "read_at"]


class NotificationFilterSet(filters.FilterSet):
    unread = filters.BooleanFilter("read_at", "isnull")


class MailChoiceSerializer(serializers.Serializer):
    wanted = serializers.BooleanField()


class NotificationViewSet(viewsets.ReadOnlyModelViewSet):
    """The caller's own notifications."""

    queryset = Notification.objects.none()
    serializer_class = NotificationSerializer
    filter_backends = [filters.DjangoFilterBackend]
    filterset_class = NotificationFilterSet
    lookup_value_regex = "[0-9]+"

    def permitted_roles(self) -> Roles:
        return EVERYONE

    def get_queryset(self) -> Any:
        user: Any = self.request.user
        return Notification.objects.visible_to(user)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def read(self, request: Any, pk: str) -> Response:
        """Mark one notification as read."""
        notifications.mark_read(self.get_queryset().filter(pk=self.get_object().pk))
        return self.retrieve(request)

    @extend_schema(request=None, responses={204: None})
    @action(detail=False, methods=["post"], url_path="read-all")
    def read_all(self, request: Any) -> Response:
        """Mark all notifications as read."""
        notifications.mark_read(self.get_queryset())
        return Response(status=204)

    @action(detail=False, methods=["put"], serializer_class=MailChoiceSerializer)
    def mail(self, request: Any) -> Response:
        """Turn the caller's mail on or off."""
        choice = self.get_serializer(data=request.data)
        choice.is_valid(raise_exception=True)
        notifications.choose_mail(request.user, **choice.validated_data)
        return Response(choice.data)
