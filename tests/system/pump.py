"""One pump, observed for 10,000 hours, for the end-to-end tests."""

from tests.plant import at


def register(api):
    api.post("equipment-types", code="PUMP", name="Pump")
    dates = {"commissioned_at": at(0), "observed_until": at(10_000)}
    api.post("equipment", code="P-1", name="Sump pump", equipment_type="PUMP", **dates)


def report(api, *hours):
    """Report failures of ten hours each."""
    for hour in hours:
        api.post("failures", equipment="P-1", occurred_at=at(hour), restored_at=at(hour + 10))


def assessment(api):
    return api.fresh("assessments", scope="equipment", equipment="P-1")


def lose_a_message(site, then=""):
    """Record a failure in a process whose broker is its own memory, so that no worker ever hears of it."""
    code = f"""
from cmms.celery import app
from equipment.models import Equipment
app.conf.update(CELERY_TASK_ALWAYS_EAGER=False)
plant.report(Equipment.objects.get(), 9000, 9010)
{then}
"""
    site.python(code, REDIS_URL="")
