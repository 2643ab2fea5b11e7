from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import password_validation
from django.contrib.auth.forms import PasswordChangeForm
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from cmms.core.access import ADMINS
from cmms.core.forms.records import RecordForm
from cmms.core.models import User
from cmms.core.services.users import users

PASSWORD_RULES = _("At least 8 characters, and not a common password.")


def _password_field(label: Any, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, strip=False, max_length=256, widget=widget, **options)


class UserForm(RecordForm):
    new_password = _password_field(_("Password"), required=False, help_text=PASSWORD_RULES)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not settings.OIDC_ISSUER:
            self.fields.pop("sso_subject", None)
        if self.instance.pk:
            self.fields["new_password"].help_text = _("Leave empty to keep the present one.")

    def _post_clean(self) -> None:
        super()._post_clean()
        if password := self.cleaned_data.get("new_password"):
            try:
                password_validation.validate_password(password, self.instance)
            except ValidationError as error:
                self.add_error("new_password", error)
            else:
                self.instance.set_password(password)


class FirstAdministratorForm(UserForm):
    new_password = _password_field(_("Password"), help_text=PASSWORD_RULES)
    repeated_password = _password_field(_("Password again"))

    class Meta(UserForm.Meta):
        model = User
        fields = ["username", "name"]

    def __init__(self, *args: Any, instance: User) -> None:
        super().__init__(*args, instance=instance, user=instance)

    def clean(self) -> None:
        if self.cleaned_data.get("new_password") != self.cleaned_data.get("repeated_password"):
            self.add_error("repeated_password", _("The two passwords differ."))


class OwnPasswordForm(PasswordChangeForm):
    user: User

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = PASSWORD_RULES

    def save(self, commit: bool = True) -> User:
        return users.save(super().save(commit=False), by=self.user)


class TokenForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.role in ADMINS:
            self.initial.setdefault("user", self.user)
            self.initial["user"] = self.initial["user"] or self.user
        else:
            del self.fields["user"]
