import pytest
from django.db import connection
from django.forms import Select
from django.test.utils import CaptureQueriesContext
from pytest_django.asserts import assertHTMLEqual

from cmms.core.forms.fields import MultiplePicker, Picker
from equipment.models import Equipment
from tests import plant


def test_a_code_leads_straight_to_its_record(pages, pump):
    assert pages.get("/search/", {"q": " p-1 "}).url == pump.get_absolute_url()


def test_search_wants_every_word_whatever_its_case_and_accents(pages):
    wanted = plant.add_machine("X-1", name="Pompă de APĂ")
    plant.add_machine("X-2", name="Pompă de ulei")

    [(_kind, found, _has_more)] = pages.get("/search/", {"q": "apa POMPA"}).context["groups"]

    assert found == [wanted]


def test_search_asks_once_for_the_machines_that_several_kinds_lead_to(pages, pump):
    failure = plant.report(pump, 10)

    with CaptureQueriesContext(connection) as queries:
        groups = pages.get("/search/", {"q": "p-"}).context["groups"]

    asked = [query["sql"] for query in queries]
    assert [failure] in [found for _kind, found, _has_more in groups]
    assert len(asked) == len(set(asked))


def test_search_leaves_out_what_the_role_may_not_view(db, pages_as):
    plant.add_part("BRG")

    assert pages_as(plant.add_user("requester")).get("/search/", {"q": "BRG"}).context["groups"] == []


def test_a_long_picker_keeps_its_choice_and_finds_the_rest(pages, monkeypatch):
    monkeypatch.setattr(Picker, "SHOWN", 1)
    for code in ("M-1", "M-2", "M-3", "M-4"):
        plant.add_machine(code)

    html = pages.get("/failures/add/", {"equipment": "m-4"}).text

    assert ('value="M-4" selected' in html, 'value="M-3"' in html) == (True, False)
    assert [row["value"] for row in pages.get("/equipment/pick/", {"q": "m-3"}).json()["results"]] == ["M-3"]


@pytest.mark.parametrize("picker", [Picker, MultiplePicker])
def test_a_picker_writes_what_djangos_template_would(db, picker):
    plant.add_machine('"><b>', name="<i>Pump</i> & fan")
    plant.add_machine("M-2")
    widget, given = (
        picker({"class": "form-select"}),
        ("machine", ['"><B>'], {"id": "own", "required": True, "x": False}),
    )
    widget.records = Equipment.objects.all()

    assertHTMLEqual(widget.render(*given), Select.render(widget, *given))
