from typing import Any

from django.dispatch import receiver

from cmms.core.languages import site_language
from cmms.core.models import User
from equipment.models import Failure
from equipment.signals import failure_reported
from workorders.models.procedure import FlowStep
from workorders.services import flow, procedure


@receiver(failure_reported)
def raise_repair(failure: Failure, by: User, **kwargs: Any) -> None:
    """Raise the work, unless the site's procedure keeps requests from this user: the failure then stands alone."""
    if FlowStep.REQUEST in procedure.allowed_steps(by):
        with site_language():
            flow.order_repair(failure, by=by)
