from workorders.models.care import CareCheck, CareTask
from workorders.models.cycles import CycleNorm, CyclePlace
from workorders.models.documents import Revision, Signature
from workorders.models.holds import Hold, WaitingFor
from workorders.models.jobs import JobStep, JobTemplate, LabourRate, Trade
from workorders.models.lubrication import LubricationOutlook, LubricationPoint
from workorders.models.manufacturing import Manufacture, Stage
from workorders.models.materials import JobPart, MaterialLine
from workorders.models.orders import Comment, Labour, Step, WorkOrder
from workorders.models.plans import Inclusion, Occurrence, Plan, PlanStart
from workorders.models.procedure import ProcedureStep, RequiredDocument
from workorders.models.reporting import Duty, PublicLabel, PublicReport
from workorders.models.sheets import Check, Finding, Handover, Measurement
from workorders.models.terms import Method, Priority, RepairClass, Status, WorkKind
from workorders.models.warranty import WarrantyClaim, WarrantyNotice
from workorders.models.week import Absence, Commitment, CrewMember, Shift

__all__ = [
    "Absence",
    "CareCheck",
    "CareTask",
    "Check",
    "Comment",
    "Commitment",
    "CrewMember",
    "CycleNorm",
    "CyclePlace",
    "Duty",
    "Finding",
    "Handover",
    "Hold",
    "Inclusion",
    "JobPart",
    "JobStep",
    "JobTemplate",
    "Labour",
    "LabourRate",
    "LubricationOutlook",
    "LubricationPoint",
    "Manufacture",
    "MaterialLine",
    "Measurement",
    "Method",
    "Occurrence",
    "Plan",
    "PlanStart",
    "Priority",
    "ProcedureStep",
    "PublicLabel",
    "PublicReport",
    "RepairClass",
    "RequiredDocument",
    "Revision",
    "Shift",
    "Signature",
    "Stage",
    "Status",
    "Step",
    "Trade",
    "WaitingFor",
    "WarrantyClaim",
    "WarrantyNotice",
    "WorkKind",
    "WorkOrder",
]
