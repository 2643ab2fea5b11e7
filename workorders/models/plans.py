from django.utils.translation import gettext_lazy as _

from cmms.core.models import CodedRecord, audit_trail


class Plan(CodedRecord):
    history = audit_trail()

    class Meta(CodedRecord.Meta):
        verbose_name = _("plan")
        verbose_name_plural = _("plans")
