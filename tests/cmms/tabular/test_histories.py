"""Work orders and lives, as other systems export them."""

from datetime import UTC, datetime

import pytest
from scipy import stats

from equipment.models import Equipment, Failure
from reliability.models import Assessment
from reliability.pipeline.worker import refresh_stale
from workorders.models import WorkOrder

CREATING = ("--create-missing", "--set", "equipment_type=Pump")
SAP = """Order;Order Type;Functional Loc.;Description;Equipment;Description;Description;Bas. start date;\
Malfunct. start;Start Malfn (T);Malfunct.end;MalfEnd (T);Breakdown dur.;Total act.costs
4001;PM01;Q-01;Pit one;000100;Sump pump;Seal leaks;26.04.2021;25.04.2021;08:30:00;25.04.2021;11:00:00;2,50;1.250,50
4002;PM01;Q-02;Pit two;;;No flow;14.05.2021;13.05.2021;06:00:00;00.00.0000;00:00:00;4,00;80,00-
4003;PM02;Q-01;Pit one;000100;Sump pump;Service;20.06.2021;;00:00:00;;00:00:00;0,00;300,00
4004;PM01;Q-01;Pit one;000100;Sump pump;Noise;21.07.2021;;00:00:00;;00:00:00;;0,00
"""
MAXIMO = """WONUM,DESCRIPTION,ASSETNUM,WORKTYPE,STATUS,ACTSTART,ACTFINISH
1001,Seal leaks,11430,CM,CLOSE,4/25/21 8:30 AM,4/25/21 11:00 AM
1002,Service,11430,PM,COMP,5/3/21 7:00 AM,5/3/21 9:00 AM
1003,Called off,11430,CM,CAN,6/3/21 7:00 AM,
1004,To do,11430,CM,APPR,,
"""


def at(*parts):
    return datetime(2021, *parts, tzinfo=UTC)


def failures():
    stored = Failure.objects.order_by("occurred_at")
    return list(stored.values_list("equipment__code", "occurred_at", "restored_at", "description", "cost"))


def test_corrective_rows_of_an_sap_list_are_failures(load):
    assert load("work-orders", SAP, *CREATING)["counts"] == (4, 0, 0)

    assert failures() == [
        ("000100", at(4, 25, 8, 30), at(4, 25, 11), "Seal leaks", 1250.5),
        ("Q-02", at(5, 13, 6), at(5, 13, 10), "No flow", -80),
        ("000100", at(7, 21), None, "Noise", None),
    ]
    assert load("work-orders", SAP, *CREATING)["counts"] == (0, 0, 4)


def test_an_sap_list_loads_as_failures_too(load):
    load("failures", SAP, *CREATING, "--where", "Order=4001")

    assert failures() == [("000100", at(4, 25, 8, 30), at(4, 25, 11), "Seal leaks", 1250.5)]


def test_only_the_corrective_work_that_maximo_did_is_a_failure(load):
    load("work-orders", MAXIMO, *CREATING)

    assert failures() == [("11430", at(4, 25, 8, 30), at(4, 25, 11), "Seal leaks", None)]
    statuses = WorkOrder.objects.order_by("reference").values_list("status", flat=True)
    assert list(statuses) == ["accepted", "completed", "cancelled", "planned"]


def test_a_preventive_renewal_ends_a_life_as_a_suspension(load):
    rows = [("01-01", "no"), ("01-11", "yes"), ("01-31", "no"), ("03-02", "no")]
    content = "asset,date,preventive,component\n" + "".join(
        f"A,2021-{day},{is_planned},Seal\n" for day, is_planned in rows
    )

    load("work-orders", content, *CREATING)
    refresh_stale()

    seal = Assessment.objects.get(scope="component")
    assert (seal.failures, seal.suspensions, seal.operating_time) == (2, 1, 60 * 24)


def test_values_are_mapped_and_an_unknown_one_is_refused(load):
    content = "asset,date,type,cost\nA,2021-01-01,Z1,5\nA,2021-02-01,Z2,6\n"

    refused = load("work-orders", content, *CREATING, "--value", "kind:Z1=corrective")
    load("work-orders", content, *CREATING, "--value", "kind:z1=corrective", "--value", "kind:Z2=inspection")

    assert refused["messages"][0].startswith("Line 3, column “type”, value “Z2”")
    assert sorted(WorkOrder.objects.values_list("kind", "cost")) == [("corrective", 5), ("inspection", 6)]


def test_a_long_text_is_kept_whole(load):
    load("work-orders", f"asset,date,description\nA,2021-01-01,{'word ' * 60}end\n", *CREATING)

    assert WorkOrder.objects.get().description.endswith("word end")


def test_a_correction_by_number_leaves_the_rest_of_an_order_alone(load):
    load("work-orders", MAXIMO, *CREATING)
    before = failures()

    assert load("work-orders", "reference,priority\n1001,high\n")["counts"] == (0, 1, 0)
    assert (failures(), Equipment.objects.count()) == (before, 1)


def test_a_table_of_lives_gives_a_part_its_fit(load, pages):
    failed, suspended = [340, 560, 900, 1300, 1700], [400, 2000]
    content = "Life,F/S\n" + "".join(f"{t},F\n" for t in failed) + "".join(f"{t},S\n" for t in suspended)

    load("lives", content, "--create-missing", "--set", "part=Radiator")
    refresh_stale()

    shape, _zero, scale = stats.weibull_min.fit(stats.CensoredData(failed, right=suspended), floc=0)
    fit = Assessment.objects.get()
    assert (fit.failures, fit.suspensions, fit.shape, fit.scale) == pytest.approx((5, 2, shape, scale), rel=1e-4)
    for url in (fit.get_absolute_url(), f"/analyses/life-fit/?from=assessments/{fit.pk}", fit.part.get_absolute_url()):
        assert pages.get(url).status_code == 200
