"""The fewest pages of the simulated plant that show every template. This runs inside the served installation."""

import json
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

from django.core.management import call_command
from django.template import Template
from django.template.loader import render_to_string
from django.test import Client
from django.utils import timezone

from cmms.core import registry
from cmms.core.forms.accounts import FirstAdministratorForm
from cmms.core.forms.site import SiteForm
from cmms.core.models import User
from cmms.core.security.passwords import give_link
from cmms.core.services import tallies
from cmms.demo.install import install_demo
from equipment.models import Remedy
from inventory.models import Installation
from reliability.models import CauseAnalysis, WeekProposal
from reliability.proposing.runs import run_waiting
from tests.samples import Scene, store
from workorders.reporting.views import PublicReportForm
from workorders.services import flow

FOR_A_DESK = """
    /inbox/ /board/ /calendar/ /plant/ /documents/ /analyses/ /analyses/fault-tree/?example /work-orders/
    /stock-advice/ /notifications/ /search/?q=pump /status/ /password/ /failures/changes/ /pages/ /site/
    /data-health/ /counter/ /counter/?scan=TEETH /annual-plan/ /leavers/
"""
FOR_A_PHONE = """
    /my-work/ /report/ /round/ /care/ /lubrication/ /documents/procedure/
    /documents/procedure/?edit=required-documents-new
    /budget-standings/ /report-mail/ /set-targets/ /cause-thresholds/
"""
SIGNED_OUT = "/sign-in/ /offline/ /password/forgotten/ /password/sent/ /password/chosen/"
CODING = [f"coding/?show={screen}" for screen in ("components", "groups", "sure")]


def first(kind, **filters):
    return registry.kinds[kind].model.objects.filter(**filters).earliest("pk")


def address(kind, *tabs, **filters):
    """The URL of a kind's first matching record, or of each of its `tabs`."""
    return [first(kind, **filters).get_absolute_url() + tab for tab in tabs or [""]]


def gather_cards():
    """Give a few records the cards that the demo spreads over many, or lacks."""
    machine, namesake = first("equipment", code="DOZ-03"), first("equipment", code="DOZ-02")
    machine.serial_number, machine.location = namesake.serial_number, first("equipment", code="PMP-01").location
    store(CauseAnalysis(equipment=store(machine), title="It overheats"))
    store(
        Installation(
            part=first("parts", code="MOTOR-90"), equipment=machine, serial_number="T-1", installed_at=timezone.now()
        )
    )
    claimed = first("failures", warranty_claims__isnull=False)
    claimed.remedy = Remedy.TEMPORARY_FIX
    store(claimed)
    flow.hold(first("work-orders", title="Overhaul by exchange"), reason="No crane", by=None)
    first("fmeca-rows", is_detectable=True).points.add(first("measurement-points", code="PMP-07-WEA"))


def proposal():
    next_week = timezone.localdate() + timedelta(weeks=1)
    made = registry.kinds["week-proposals"].service.save(
        WeekProposal(monday=next_week), by=first("users", role="planner")
    )
    run_waiting()
    return made.get_absolute_url()


def stops():
    gather_cards()
    scene, proposed = Scene("tour"), proposal()
    not_in_the_demo = [scene.make(registry.kinds[kind]) for kind in ("refurbishments", "webhook-deliveries")]
    return {
        "desk": [
            *FOR_A_DESK.split(),
            *(record.get_absolute_url() for record in not_in_the_demo),
            *address("webhooks"),
            *address("assessments", "", "workbench/", part__code="TEETH"),
            *address("advice", "", "apply/", part__code="TEETH", proposal="replace"),
            *address("decisions"),
            *address("studies"),
            *address("equipment", "chart/", "plans/", "meters/", code="DOZ-03"),
            *address("equipment-types", "fmeca/"),
            *address("equipment-types", "", "health/", "health/component/", *CODING, code="LDR"),
            *address("meters"),
            *address("measurement-points", code="PMP-07-WEA"),
            *address("plans", "", "edit/", repair_cycle__gt=""),
            *address("parts", "", "uses/", "merge/", code="TEETH"),
            *address("parts", "chart/", code="IDLER"),
            *address("stock-movements", serial_unit__isnull=False),
            *address("purchase-orders"),
            *address("users", "history/", "password-link/"),
            *address("custom-fields", "", "erase-values/"),
            *address("cause-analyses", closed_at=None),
            *address("budgets"),
            *address("stock-recommendations", part__code="FILTER"),
        ],
        "proposed week": f"{proposed}board/",
        "phone": [
            *FOR_A_PHONE.split(),
            *address("equipment", "", "score/", code="DOZ-03"),
            *address("fmeca-rows", "", "points/", is_detectable=True),
            *address("equipment", "equipment/", assembly_stays__isnull=False),
            *address("stays", "", "strike/"),
            *address("units"),
            *address("failures", "", "delete/", equipment__code="DOZ-03", ongoing=True),
            *address("failures", warranty_claims__isnull=False),
            *address("warranty-claims"),
            *address("work-orders", "", "complete/", status="in-progress"),
            *address("work-orders", title="Overhaul by exchange"),
            f"/jobs/{first('work-orders', status='in-progress', title='Technical revision').pk}/",
            f"/labour/of/{registry.kinds['work-orders'].model.objects.latest('pk').pk}/",
            f"/work-orders/bulk/backlog/?id={first('work-orders', status='planned', planned_on__isnull=False).pk}",
            *address("users", "hand-over/", is_active=False),
            f"/week/review/?week={timezone.localdate() - timedelta(weeks=1)}",
            proposed,
        ],
        "outside": [*SIGNED_OUT.split(), give_link(User.objects.get(username="viewer"), by=None)],
    }


def rare_pages():
    """The HTML of pages that follow a fault or appear only once."""
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get(username="admin"), backend="django.contrib.auth.backends.ModelBackend")
    token = client.post("/tokens/add/", {"name": "Tour"})
    refused = FirstAdministratorForm({}, instance=User())
    refused.add_error(None, "Somebody else came first.")
    words = {"title": "Refused", "advice": "Try again later.", "form": refused, "site_form": SiteForm(prefix="site")}
    names = ["403", "403_csrf", "404", "500", "503"]
    names += [f"core/accounts/{name}" for name in ("locked_out", "refused", "set_up")]
    pages = {name: render_to_string(f"{name}.html", words, token.wsgi_request) for name in names}
    public = {"machine": "Feed pump", "form": PublicReportForm()}
    pages["public report"] = render_to_string("workorders/public_report.html", public, token.wsgi_request)
    with patch.object(tallies, "LIVE_MACHINES", 0):
        pages["tally"] = client.get("/stock-review/").text
    return pages | {"token": token.text}


def log_templates(log):
    """From now on, name in `log` each template that shows something. A card that stays hidden has not been seen."""
    render, shown = Template._render, set()

    def render_and_log(template, context):
        html = render(template, context)
        if template.name not in shown and html.strip():
            shown.add(template.name)
            with log.open("a") as names:
                names.write(f"{template.name}\n")
        return html

    Template._render = render_and_log


def serve(folder):
    """Serve the demo. The tour, and the log of templates, are written to `folder`."""
    install_demo()
    tour = stops()
    log_templates(Path(folder, "templates.log"))
    Path(folder, "tour.json").write_text(json.dumps(tour | {"rare": rare_pages()}))
    call_command("serve", port=0)
