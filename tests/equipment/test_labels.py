import re

import pytest
import zxingcpp

from cmms.core.printing import MOST_LABELS, Label, render_labels
from equipment import services
from equipment.models import Equipment
from tests import plant
from tests.paper import pages_of, picture_of, text_of


def scan(pdf):
    return sorted(code.text for code in zxingcpp.read_barcodes(picture_of(pdf, dpi=150)))


def follow_button(pages, url):
    link = re.search(r'href="(/labels/[^"]*)"', pages.get(url).text)[1]
    return pages.get(link.replace("&amp;", "&"), follow=True)


def test_scanning_a_label_opens_the_report_form_of_its_machine(pages):
    machine = plant.add_machine("Ș&1 #2/ő", name="Mașină de găurit")

    pdf = follow_button(pages, machine.get_absolute_url()).content

    assert scan(pdf) == ["http://testserver/report/?equipment=%C8%98%261+%232%2F%C5%91"]
    assert pages.get(scan(pdf)[0]).context["form"].initial["equipment"] == machine.code
    assert "Mașină de găurit" in text_of(pdf)


def test_a_label_prefers_the_public_address(pages, pump, settings):
    settings.SITE_URL = "https://cmms.example.com"

    assert scan(follow_button(pages, "/equipment/").content) == ["https://cmms.example.com/report/?equipment=P-1"]


def test_labels_follow_the_filters_and_the_users_locations(pages_as):
    north, south = plant.add_location("N"), plant.add_location("S")
    plant.add_machine("P-1", location=north)
    plant.add_machine("F-1", "FAN", location=north)
    hidden = plant.add_machine("P-2", location=south)
    pages = pages_as(plant.add_user("planner", north))

    pdf = follow_button(pages, "/equipment/?equipment_type=PUMP&q=machine").content

    assert scan(pdf) == ["http://testserver/report/?equipment=P-1"]
    assert pages.get(f"/labels/equipment/{hidden.pk}/").status_code == 404


@pytest.mark.parametrize(("count", "message"), [(0, "nothing to label"), (MOST_LABELS + 1, "At most 420 labels")])
def test_none_and_too_many_are_refused_on_the_list(pages, count, message):
    kind = plant.add_type()
    services.machines.save_all([Equipment(code=f"M{n}", name="M", equipment_type=kind) for n in range(count)], by=None)

    assert message in pages.get("/labels/equipment/", follow=True).text


def test_a_sheet_holds_21_labels_however_long_their_text():
    labels = [Label("W" * 64, ["long name " * 20, "x" * 200], f"http://plant/{n:02}") for n in range(22)]

    pdf = render_labels(labels)

    assert len(pages_of(pdf)) == 2
    assert scan(pdf) == [label.url for label in labels[:21]]
