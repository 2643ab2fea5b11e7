import pytest

from cmms.core import paging
from cmms.core.models import base
from equipment.models import Failure
from tests import plant


@pytest.mark.parametrize(
    ("number", "shown"),
    [("", "1–2 of 4+"), ("2", "3–4 of 6+"), ("3", "5–6 of 7<"), ("99", "7–7 of 7<"), ("9" * 30, "1–2 of 4+")],  # noqa: RUF001
)
def test_a_list_is_counted_only_some_way_past_the_open_page(pump, pages, monkeypatch, number, shown):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    monkeypatch.setattr(paging, "COUNTED_AHEAD", 4)
    plant.fail_after(pump, [100] * 7)

    assert shown in pages.get("/failures/", {"page": number}).text


@pytest.mark.parametrize("most_listed", [0, 500])
def test_search_finds_the_same_however_many_related_records_match(pump, monkeypatch, most_listed):
    monkeypatch.setattr(base, "MOST_LISTED", most_listed)
    wanted = plant.report(pump, 100, 110, description="Leak")
    plant.report(pump, 200, 210, description="Noise")
    plant.report(plant.add_machine("F-1"), 100, 110, description="Leak")

    assert list(Failure.objects.search("p-1 leak")) == [wanted]
