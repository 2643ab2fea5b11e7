import pytest

from cmms.core.errors import BatchRefused, Conflict, RuleBroken
from cmms.core.models import Location
from cmms.core.services.trees import locations
from tests import plant

pytestmark = pytest.mark.django_db


def test_a_stale_copy_cannot_overwrite_a_newer_change():
    site = plant.add_location("A")
    stale = Location.objects.get()
    locations.save(site, by=None)

    with pytest.raises(Conflict, match="changed"):
        locations.save(stale, by=None)


def test_saving_does_not_bring_a_deleted_record_back():
    stale = plant.add_location("A")
    locations.delete(Location.objects.get(), by=None)

    with pytest.raises(Conflict, match="deleted"):
        locations.save(stale, by=None)


def test_an_overtaken_form_says_what_changed_and_then_saves(pages, api):
    site = plant.add_location("A")
    url, typed = f"/locations/{site.pk}/edit/", {"code": "A", "name": "Mine", "seen_version": site.version}
    api.patch(f"/api/v1/locations/{site.pk}/", {"name": "Theirs"})

    form = pages.post(url, typed).context["form"]

    assert "admin set “Name” to: Theirs" in form.non_field_errors()
    assert (form["name"].value(), Location.objects.get().name) == ("Mine", "Theirs")
    pages.post(url, typed | {"seen_version": form["seen_version"].value()})
    assert Location.objects.get().name == "Mine"


def test_a_batch_reports_every_problem_and_stores_nothing():
    batch = [Location(code="A", name="Sound"), Location(code=" a", name="Twin"), Location(code="B", name="")]

    with pytest.raises(BatchRefused) as refusal:
        locations.save_all(batch, by=None)

    assert {(p.record.code, p.error.field) for p in refusal.value.problems} == {("a", "code"), ("B", "name")}
    assert not Location.objects.exists()


def test_codes_are_text():
    for code in ("007", "7"):
        plant.add_location(code)

    assert Location.objects.with_code(" 007 ").get().code == "007"


@pytest.mark.parametrize("new_parent", ["A", "B", "C"])
def test_a_tree_refuses_a_cycle(new_parent):
    top = plant.add_location("A")
    plant.add_location("C", plant.add_location("B", top))
    top.parent = Location.objects.with_code(new_parent).get()

    with pytest.raises(RuleBroken) as refusal:
        locations.save(top, by=None)
    assert refusal.value.field == "parent"


def test_two_moves_in_one_batch_cannot_close_a_loop():
    one, other = plant.add_location("A"), plant.add_location("B")
    one.parent, other.parent = other, one

    with pytest.raises(BatchRefused):
        locations.save_all([one, other], by=None)


def test_a_record_in_use_says_what_refers_to_it(pages, pump):
    plant.report(pump, 10)

    assert "1 failure" in pages.post(f"/equipment/{pump.pk}/delete/").text
