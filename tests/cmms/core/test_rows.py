"""Lists fetch and render less than Django would, and show the same."""

import pytest
from django import forms
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest_django.asserts import assertHTMLEqual
from rest_framework.serializers import Serializer

from cmms.core import registry
from cmms.core.forms.fields import QuickSelect
from equipment.models import Failure
from tests import plant
from tests.samples import Scene


@pytest.mark.parametrize("url", ["/failures/", "/api/v1/failures/"])
def test_a_list_reads_no_more_of_a_machine_than_its_name(url, pump, pages, api):
    plant.report(pump, 10)

    with CaptureQueriesContext(connection) as queries:
        shown = (api if "api" in url else pages).get(url).content.decode()

    assert pump.code in shown
    assert [query["sql"] for query in queries if "purchase_cost" in query["sql"]] == []


def test_a_machines_page_keeps_to_its_budget(pump, pages, django_assert_max_num_queries):
    plant.report(pump, 10, 12)
    pages.get(pump.get_absolute_url())

    with django_assert_max_num_queries(19):
        pages.get(pump.get_absolute_url())


def test_a_record_fetched_for_its_name_reads_the_rest_in_one_query(db, django_assert_num_queries):
    plant.report(plant.add_machine(serial_number="S1", notes="Noisy"), 10)
    machine = Failure.objects.as_rows(()).get().equipment

    with django_assert_num_queries(1):
        assert (machine.code, machine.serial_number, machine.notes) == ("P-1", "S1", "Noisy")


@pytest.mark.parametrize("name", ["work-orders", "stock-movements", "assessments"])
def test_a_record_is_serialised_as_by_drf(name, admin):
    kind = registry.kinds[name]
    record = kind.queryset(admin).get(pk=Scene("a").make(kind).pk)
    serializer = kind.serializer_class(context={"user": admin})

    assert list(serializer.to_representation(record).items()) == list(
        Serializer.to_representation(serializer, record).items()
    )


def test_a_select_is_rendered_as_by_django():
    choices = [("", ""), ('"1"', "<b>One</b>"), ("A & B", [(2, "Two"), (3, "It's three")])]

    quick, plain = (widget(choices=choices).render("n", 3, {"id": "<n>"}) for widget in (QuickSelect, forms.Select))

    assertHTMLEqual(quick, plain)


def test_a_form_reads_no_more_machines_than_its_picker_shows(pump, pages):
    with CaptureQueriesContext(connection) as queries:
        assert pump.code in pages.get("/meters/add/").text

    of_machines = [query["sql"] for query in queries if 'FROM "equipment_equipment"' in query["sql"]]
    assert of_machines
    assert [sql for sql in of_machines if "LIMIT" not in sql] == []
