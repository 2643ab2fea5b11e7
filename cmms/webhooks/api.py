from rest_framework import serializers

from cmms.core.serializers import RecordSerializer
from cmms.webhooks.models import Delivery, Fault


class WebhookSerializer(RecordSerializer):
    secret = serializers.CharField(read_only=True, allow_null=True, help_text="Only in the answer that draws it.")


class AttemptSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    status = serializers.IntegerField(allow_null=True, help_text="The receiver's HTTP status.")
    fault = serializers.ChoiceField(Fault.values, allow_null=True, help_text="Why there was no answer.")
    milliseconds = serializers.IntegerField()


class DeliverySerializer(RecordSerializer):
    payload = serializers.DictField(read_only=True, help_text="The body that is sent.")
    attempts = AttemptSerializer(many=True, read_only=True)

    class Meta:
        model = Delivery
        fields = ["id", "webhook", "message_id", "event", "created_at", "state", "due_at", "attempts", "payload"]
