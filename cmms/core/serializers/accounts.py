from typing import Any

from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from rest_framework import serializers

from cmms.core.errors import RuleBroken
from cmms.core.models import Record
from cmms.core.serializers.records import RecordSerializer


class UserSerializer(RecordSerializer):
    password = serializers.CharField(write_only=True, required=False, trim_whitespace=False, max_length=256)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Record:
        if password := validated_data.pop("password", None):
            instance.username = validated_data.get("username", instance.username)
            try:
                password_validation.validate_password(password, instance)
            except ValidationError as error:
                raise RuleBroken(" ".join(error.messages), field="password") from error
            instance.set_password(password)
        return super().update(instance, validated_data)


class TokenSerializer(RecordSerializer):
    secret = serializers.CharField(read_only=True, allow_null=True, help_text="Only in the answer that creates it.")

    def create(self, validated_data: dict[str, Any]) -> Record:
        if (maker := self.context["request"].auth) and maker.expires_at:
            # A token cannot outlive itself by making another.
            validated_data["expires_at"] = min(maker.expires_at, validated_data.get("expires_at") or maker.expires_at)
        return super().create(validated_data)
